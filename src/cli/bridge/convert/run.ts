import path from 'node:path';
import type { Context } from '../../../base/context';
import { DscError, failure, isRecoverable, type Diagnostic } from '../../../base/diagnostics';
import type { JsonLike } from '../../../base/json';
import { stringifyJson } from '../../../base/json/writer';
import type { Io } from '../../../base/process/io';
import { convertFile, Readiness, type Converted, type SecureParameter, type Verdict } from '../../../convert';
import { decryptPasswords } from '../../../convert/mof/decrypt';
import type { Runtime } from '../../../library/runtime';
import { makeHarmless } from '../../output/terminal';
import { chooseDocuments, type Chosen } from './documents';
import { writeFiles, type OutputFile } from './files';
import { checkFlags, listSources, readParameters, refuse, type ConvertFlags } from './flags';
import { buildReport, formatReport, type Outcome } from './report';

/** It fails with the faults of all the files. */
async function convertAll(
  context: Context,
  runtime: Runtime,
  files: readonly string[],
  flags: ConvertFlags,
): Promise<Converted[]> {
  const { configuration, configurationData: data, keepTypes, pins } = flags;
  const parameters = readParameters(flags);
  const configurationData = data === undefined ? undefined : path.resolve(context.cwd, data);
  const options = { configuration, configurationData, parameters, keepTypes, noPins: !pins };
  const [sources, failures]: [Converted[], DscError[]] = [[], []];
  for (const file of files) {
    try {
      sources.push(await convertFile(context, runtime, file, options));
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      failures.push(error);
    }
  }
  const faults = failures.flatMap(({ diagnostics }): readonly Diagnostic[] => diagnostics);
  if (faults.length > 0) throw new DscError(faults, failures[0]?.kind);
  const used = new Set(sources.flatMap((each) => each.used ?? []).map((name) => name.toLowerCase()));
  const unused = [...parameters.keys()].find((name) => !used.has(name.toLowerCase()));
  if (unused !== undefined)
    throw refuse('Unknown parameter', `neither the script nor its configuration has '${unused}'.`);
  return sources;
}

async function format(value: JsonLike, as: ConvertFlags['outputFormat']): Promise<string> {
  if (as === 'json') return `${makeHarmless(stringifyJson(value, 2))}\n`;
  return (await import('../../output/yaml')).formatYamlFile(value);
}

async function openSecrets(
  context: Context,
  { session }: Runtime,
  { conversion }: Chosen,
  { certificate }: ConvertFlags,
): Promise<readonly SecureParameter[]> {
  const { secureParameters: all } = conversion;
  if (certificate !== undefined) return decryptPasswords(context, session, certificate, all);
  if (!all.some(({ isEncrypted }) => isEncrypted)) return all;
  throw refuse('--secrets-out needs --certificate', `the passwords of ${conversion.node} are encrypted.`);
}

function listNotes({ source, conversion }: Chosen, file: string | undefined, flags: ConvertFlags): string[] {
  const { secureParameters: secure, notes, usesOwnFolder } = conversion;
  const moves = usesOwnFolder && path.dirname(file ?? '') !== path.dirname(source.file);
  const asked = secure.filter(({ value }) => value === undefined).map(({ name }) => name);
  const hint = secure.some(({ isEncrypted }) => isEncrypted)
    ? 'Its passwords are encrypted. --certificate with --secrets-out writes them to a private parameter file.'
    : 'Its passwords were written nowhere. --secrets-out writes them to a private parameter file.';
  return [
    ...notes,
    ...(moves
      ? [`\${WinGetConfigRoot} is now the document's own folder, so keep that in ${path.dirname(source.file)}.`]
      : []),
    ...(flags.secretsOut === undefined && asked.length < secure.length ? [hint] : []),
    ...(flags.secretsOut !== undefined && asked.length > 0
      ? [`Add ${asked.join(', ')} to the parameter file yourself.`]
      : []),
  ];
}

export async function runConvert(
  context: Context,
  runtime: Runtime,
  io: Io,
  given: readonly string[],
  flags: ConvertFlags,
): Promise<undefined> {
  const resolve = (...names: string[]): string => path.resolve(context.cwd, ...names);
  const files = await listSources(context, given);
  checkFlags(flags, files);
  const sources = await convertAll(context, runtime, files, flags);
  const chosen = chooseDocuments(sources, flags);

  const readiness = new Readiness(context, runtime.catalog, runtime.modules);
  const parametersFile = flags.secretsOut === undefined ? undefined : resolve(flags.secretsOut);
  const [outcomes, outputs]: [Outcome[], OutputFile[]] = [[], []];
  let printed = '';
  for (const each of chosen) {
    const file = flags.stdout ? undefined : resolve(flags.out ?? '', `${each.stem}.dsc.${flags.outputFormat}`);
    const text = await format(each.conversion.document, flags.outputFormat);
    if (file === undefined) printed = text;
    else outputs.push({ file, text });
    if (parametersFile !== undefined) {
      const parameters = new Map(
        (await openSecrets(context, runtime, each, flags)).flatMap(({ name, value }) =>
          value === undefined ? [] : [[name, value]],
        ),
      );
      outputs.push({
        file: parametersFile,
        text: await format({ parameters }, /\.ya?ml$/i.test(parametersFile) ? 'yaml' : 'json'),
        isPrivate: true,
      });
    }
    const verdicts: Verdict[] = [];
    for (const instance of each.conversion.instances) verdicts.push(await readiness.judge(instance));
    outcomes.push({ ...each, file, parametersFile, verdicts, notes: listNotes(each, file, flags) });
  }

  const report = buildReport(context, sources, outcomes);
  if (typeof flags.report === 'string')
    outputs.push({ file: resolve(flags.report), text: await format(report, 'json') });
  writeFiles(
    context,
    outputs,
    [...files, ...[flags.configurationData, flags.certificate].flatMap((each) => (each ? resolve(each) : []))],
    flags.force === true,
  );
  if (printed !== '') io.stdout.write(printed);
  if (flags.report === true) (flags.stdout ? io.stderr : io.stdout).write(await format(report, 'json'));
  else io.stderr.write(formatReport(io, report));
  if (chosen.length === 0) throw failure('Nothing was converted', 'there is no instance of a resource.');
}
