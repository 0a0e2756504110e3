import type { Context } from '../../base/context';
import { messageOf } from '../../base/diagnostics';
import type { JsonLike } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import { EXIT_CODES } from '../../base/process/io';
import { statFile } from '../../base/system/files';
import { checkWritable, resolveGiven, writeOutputFile } from '../../base/system/output-file';

/** Takes the result of a command, redacted, before that is printed. */
export type Keep = (result: JsonLike) => void;

type FileFlags = Partial<Readonly<Record<'outputFile' | 'file' | 'journal' | 'plan' | 'savePlan', string>>> & {
  readonly parametersFile?: readonly string[];
};

/** Runs work whose result goes to `--output-file` too. A write that fails does not keep it from being printed. */
export async function withOutputFile(
  context: Context,
  flags: FileFlags,
  work: (keep: Keep) => Promise<number | undefined>,
): Promise<number | undefined> {
  if (flags.outputFile === undefined) return work(() => undefined);
  const file = resolveGiven(context, flags.outputFile);
  checkWritable(context, file, [
    flags.file,
    flags.journal,
    flags.plan,
    flags.savePlan,
    ...(flags.parametersFile ?? []),
  ]);
  const seen = { isWritten: false };
  try {
    const code = await work((result) => {
      try {
        writeOutputFile(context, file, `${stringifyJson(result, 2)}\n`, 0o666);
        seen.isWritten = true;
      } catch (error) {
        context.tracer.error(`Cannot write ${file}: ${messageOf(error)}`);
      }
    });
    return seen.isWritten ? code : code || EXIT_CODES.output;
  } finally {
    if (!seen.isWritten && statFile(file)?.isFile())
      context.tracer.warn(`${file} is left as it was, so it is not the result of this run`);
  }
}
