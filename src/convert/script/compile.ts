// Has pwsh run a script or a composite resource, and answers what it asks on the way.
import type { Context } from '../../base/context';
import { DscError, errorAt, isRecoverable, type Diagnostic } from '../../base/diagnostics';
import type { JsonLike } from '../../base/json';
import { readBytes } from '../../base/json/data';
import { decodeText, toWellFormed } from '../../base/text/decode';
import { didYouMean } from '../../base/text/match';
import { checkManifest, checkType } from '../../policy/rules';
import { nameFailure } from '../../powershell/adapter/invoker';
import { typeOf } from '../../powershell/modules/entry';
import type {
  CompileCall,
  Compiled,
  CompileFault,
  ImportQuestion,
  ReadQuestion,
} from '../../powershell/session/protocol-configuration';
import { startTimeLimit } from '../../powershell/session/pwsh-process';
import type { Session } from '../../powershell/session/session';
import type { Keywords } from './keywords';

export const decodeScript = (bytes: Buffer): string => toWellFormed(decodeText(bytes));

async function readFile(context: Context, keywords: Keywords, { file, composite }: ReadQuestion): Promise<JsonLike> {
  if (!composite) return { map: { file, text: decodeScript(readBytes(file)) } };
  const { module, resource } = keywords.get(composite);
  if (module) {
    // It is a resource whose code is about to run.
    const type = typeOf({ module, resource });
    checkType(context, type);
    await checkManifest(context, type, module.path);
    keywords.noteRunning(module);
  }
  const { file: source } = resource.position;
  return { map: { file: source, name: resource.name, text: decodeScript(readBytes(source)) } };
}

const toDiagnostic = (what: string, { summary, detail, place, nearTo, among }: CompileFault): Diagnostic =>
  errorAt(place ? summary : `${what}: ${summary}`, detail + (nearTo ? didYouMean(nearTo, among) : ''), {
    range: place ?? undefined,
  });

/** `what` names the code in a failure. */
export async function compile(
  context: Context,
  session: Session,
  keywords: Keywords,
  what: string,
  call: CompileCall,
): Promise<Compiled> {
  const options = { changes: what, timeLimit: startTimeLimit(context.settings.timeoutSeconds) };
  const refusals: Diagnostic[] = [];
  async function answer(question: ImportQuestion | ReadQuestion): Promise<JsonLike> {
    try {
      if (question.kind === 'read') return await readFile(context, keywords, question);
      return { map: { keywords: await keywords.describeImport(context, question) } };
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      refusals.push(
        ...error.diagnostics.map((each) => ({ ...each, range: each.range ?? question.place ?? undefined })),
      );
      return null;
    }
  }
  try {
    let reply = await session.call(context, { kind: 'compile', ...call }, options);
    while ('question' in reply) {
      const resume = { kind: 'resume', runspace: call.runspace, answer: await answer(reply.question) } as const;
      reply = await session.call(context, resume, options);
    }
    const faults = [
      ...refusals,
      ...reply.faults.filter(({ summary }) => summary).map((each) => toDiagnostic(what, each)),
    ];
    if (faults.length > 0) throw new DscError(faults);
    return reply;
  } catch (error) {
    throw nameFailure(what, error);
  }
}
