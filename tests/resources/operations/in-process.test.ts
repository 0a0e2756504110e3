import { toJson, toPlain } from '../../../src/base/json';
import { createInProcess, loadShipped } from '../../../src/resources/operations/in-process';
import { redactResult } from '../../../src/resources/results/redact';
import { sandboxed } from '../../support/sandbox';
import { DOCUMENT, js, writeResource } from '../support';

const ship = (box, fields, methods) =>
  loadShipped({ file: writeResource(box, 'Own', fields), load: async (entry) => createInProcess(entry, methods) });

test(
  'functions follow the schema and the pretest of their manifest',
  sandboxed(async (box) => {
    const set = jest.fn(() => undefined);
    const fields = { set: js('fail()', { implementsPretest: true }), schema: { embedded: { required: ['a'] } } };
    const resource = await ship(box, fields, { get: (_, input) => input, set });
    await expect(resource.set(box.context(), toJson({}), DOCUMENT)).rejects.toThrow("'a' is required");
    await resource.set(box.context(), toJson({ a: 1 }), { whatIf: true, pretest: true });
    expect(set).not.toHaveBeenCalled();
    await resource.set(box.context(), toJson({ a: 1 }), DOCUMENT);
    expect(set).toHaveBeenCalledTimes(1);
  }),
);

test(
  'a result is redacted in every state, unless the input asks to see its secrets',
  sandboxed(async (box) => {
    const resource = await ship(box, {}, { showsSecrets: (input) => input.has('show') });
    const word = { secureString: 'walrus' };
    const result = {
      beforeState: toJson({ word }),
      afterState: toJson({ walrus: 'a walrus' }),
      changedProperties: ['walrus'],
    };
    const shown = (input, value) => toPlain(redactResult(box.context(), resource, toJson(input), value));
    const beforeState = { word: '<secureValue>' };
    expect(shown({ word }, result)).toEqual({
      beforeState,
      afterState: { walrus: 'a <secureValue>' },
      changedProperties: ['walrus'],
    });
    expect(shown({ word, show: true }, result)).toMatchObject({ beforeState, afterState: { walrus: 'a walrus' } });
    expect(shown({}, toJson([{ copy: 'walrus' }, { word }]))).toEqual([{ copy: '<secureValue>' }, beforeState]);
  }),
);
