// A MOF as a document to run at once. Nothing is written, so its passwords stay in it, as secure defaults.
import type { Context } from '../../base/context';
import type { ReadFile } from '../../base/context/origin';
import { failure } from '../../base/diagnostics';
import { isObject, memberOf } from '../../base/json';
import type { Data } from '../../base/json/data';
import type { ModuleIndex } from '../../powershell/modules';
import { writeDocument } from '../document';
import { writeText } from '../expressions';
import { readMof } from '.';

export async function importMof(context: Context, modules: ModuleIndex, file: ReadFile): Promise<Data> {
  const content = await readMof(context, modules, file);
  if ('explanation' in content) throw failure('Nothing to run', content.explanation, { kind: 'input' });
  const { document, instances, notes, secureParameters } = writeDocument(content.node, { noPins: true });
  for (const note of notes) context.tracer.warn(`${file.path}: ${note}`);
  for (const { name, value, isEncrypted } of secureParameters) {
    const declaration = memberOf(document.get('parameters'), name);
    if (isObject(declaration) && value !== undefined && !isEncrypted) declaration.set('defaultValue', writeText(value));
  }
  const encrypted = secureParameters.filter(({ isEncrypted }) => isEncrypted).map(({ name }) => name);
  if (encrypted.length > 0) {
    context.tracer.warn(
      `${file.path} has encrypted passwords, which must be given as parameters: ${encrypted.join(', ')}. ` +
        "'dsc-bridge convert --certificate <file> --secrets-out <file>' writes a file for --parameters-file.",
    );
  }
  const start = { file: file.path, line: 1, column: 1 };
  const locate: Data['source']['locate'] = ([key, index]) =>
    (key === 'resources' && typeof index === 'number' ? instances[index]?.range : undefined) ?? start;
  return { value: document, source: { file: file.path, locate } };
}
