import path from 'node:path';
import type { Context } from '../../../base/context';
import { failure, messageOf } from '../../../base/diagnostics';
import type { Io } from '../../../base/process/io';
import { pathWithin, statFile, writeAtomically } from '../../../base/system/files';
import { makeSbom, packBundle, type PackOptions } from '../../../packages/bundle/pack';
import { isBundleName } from '../../../packages/names';
import { sbomOf } from '../../../policy/sbom';
import { signatureOf } from '../../../policy/signatures/ssh-keygen';
import type { Catalog } from '../../../resources/catalog';
import { makeHarmlessLine, showPath } from '../../output/terminal';
import { readNamedFile } from '../../shell/input';

export interface PackFlags {
  readonly file: string;
  readonly parametersFile?: string;
  readonly add?: readonly string[];
}

const readOptions = (io: Io, { parametersFile, add }: PackFlags): PackOptions => ({
  parameters: parametersFile === undefined ? undefined : readNamedFile(io, parametersFile),
  add: add?.map((each) => path.resolve(io.cwd, each)),
});

function write(file: string, content: string | Buffer, mode: number): void {
  try {
    writeAtomically(file, content, mode);
  } catch (error) {
    throw failure(`Cannot write ${file}`, `${messageOf(error)}.`);
  }
}

export async function writeBundle(
  context: Context,
  catalog: Catalog,
  io: Io,
  flags: PackFlags & { readonly out: string },
): Promise<undefined> {
  const out = path.resolve(io.cwd, flags.out);
  const options = readOptions(io, flags);
  if (!isBundleName(out))
    throw failure(`Cannot write ${out}`, 'the name of a bundle ends in .zip.', { kind: 'arguments' });
  if (options.add?.some((added) => added === out || pathWithin(added, out) !== undefined)) {
    throw failure(`Cannot write ${out}`, 'it lies within what --add names, so the next bundle would hold it.', {
      kind: 'arguments',
    });
  }
  const { bytes, names, lock } = await packBundle(context, catalog, readNamedFile(io, flags.file), options);
  const isNew = statFile(out)?.size !== bytes.length || !readNamedFile(io, out).bytes.equals(bytes);
  // Parameters may be secrets.
  write(out, bytes, options.parameters ? 0o600 : 0o644);
  const lines = [...names, ...lock.modules.map(({ name, version }) => `the module ${name} ${version}`)];
  io.stdout.write(
    `Wrote ${showPath(io, out)}, with:\n${lines.map((line) => `  ${makeHarmlessLine(line)}\n`).join('')}`,
  );
  if (lock.external.length > 0) context.tracer.warn(`The machine has to have its own ${lock.external.join(', ')}.`);
  if (isNew && statFile(signatureOf(out))) context.tracer.warn(`${out} has changed, so it has to be signed again.`);
}

export async function writeSbom(context: Context, catalog: Catalog, io: Io, flags: PackFlags): Promise<undefined> {
  const file = readNamedFile(io, flags.file);
  write(sbomOf(file.path), await makeSbom(context, catalog, file, readOptions(io, flags)), 0o644);
  io.stdout.write(`Wrote ${showPath(io, sbomOf(file.path))}\n`);
}
