import fs from 'node:fs';
import { toJson, toPlain } from '../../../src/base/json';
import { STANDALONE } from '../../../src/builtin';
import { loadShipped } from '../../../src/resources/operations/in-process';
import { redactResult } from '../../../src/resources/results/redact';
import { IS_WINDOWS } from '../../support/platform';
import type { Sandbox } from '../../support/sandbox';

/** What comes before Contents in a file that was written here. */
export const MARK = IS_WINDOWS ? '\ufeff' : '';

export const modeOf = (file: string) => fs.statSync(file).mode & 0o7777;

/** The operations of one instance, as the command line would print them. Its two paths are within the sandbox. */
export function instance(box: Sandbox, destination: string, given: Record<string, unknown> = {}, more = {}) {
  const source = typeof given.SourcePath === 'string' ? { SourcePath: box.path(given.SourcePath) } : {};
  const properties = { DestinationPath: box.path(destination), ...given, ...source };
  const run = async (operation: string, whatIf = false) => {
    const context = { ...box.context({ level: 'trace' }), ...more };
    const [resource, input] = [await loadShipped(STANDALONE['dsc-file']), toJson(properties)];
    const result = await resource[operation](context, input, { whatIf, pretest: true });
    return toPlain(redactResult(context, resource, input, result)) as Record<string, never>;
  };
  const listAll = () => fs.readdirSync(box.root, { recursive: true }).sort();
  return {
    run,
    /** Holds a test, a what-if and a set to one another, and gives what changed. */
    async converge() {
      const [before, tested, planned] = [listAll(), await run('test'), await run('set', true)];
      expect(listAll()).toEqual(before);
      const { changedProperties } = await run('set');
      expect([planned.changedProperties, tested.differingProperties]).toEqual([
        changedProperties,
        changedProperties ?? [],
      ]);
      expect(await run('test')).toMatchObject({ inDesiredState: true, actualState: { Reasons: [] } });
      expect((await run('set')).changedProperties).toBeNull();
      return changedProperties;
    },
    /** A what-if and a set both fail so, and nothing is made or removed. */
    async refuse(message: string) {
      const before = listAll();
      await expect(run('set', true)).rejects.toThrow(message);
      const error = await run('set').catch((thrown) => thrown);
      expect(error.message).toContain(message);
      expect(error.message).not.toContain('may have been made');
      expect(listAll()).toEqual(before);
    },
  };
}
