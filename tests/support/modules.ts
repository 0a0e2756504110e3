// Reads modules in this process, with one pwsh for all the tests of a file.
import { createModuleIndex } from '../../src/powershell/modules';
import { createSession } from '../../src/powershell/session/session';
import { Sandbox } from './sandbox';

export function useModules() {
  const box = new Sandbox();
  const session = createSession();
  afterAll(async () => {
    await session.close();
    await box.remove();
  });

  /** A new index, as a new command would have. */
  const open = () => createModuleIndex(session);

  let written = 0;
  /** Writes a module off the module path, and gives its model. */
  function read(source, psd1 = '') {
    const folder = box.module('Subject', source, { folder: `subjects/${++written}/Subject`, psd1 });
    return open().read(box.context(), folder);
  }

  /** The last resource of a module that must have no problem. */
  async function resource(source, psd1 = '') {
    const { resources, problems } = await read(source, psd1);
    expect(problems).toEqual([]);
    return resources.at(-1);
  }

  return { box, session, open, read, resource };
}

export const byName = (items) => Object.fromEntries(items.map((item) => [item.name, item]));
export const namesOf = (items) => items.map(({ name }) => name);
