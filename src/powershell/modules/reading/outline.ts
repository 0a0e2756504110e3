import type { Context } from '../../../base/context';
import type { Session } from '../../session/session-types';
import {
  readFunction,
  readType,
  type FunctionPlace,
  type RoutineOutline,
  type TypeOutline,
  type TypePlace,
} from '../syntax/declarations';
import type { Script } from './layout';

/** What adapter-scripts/outline.ps1 gives for each script. */
type RawOutline = [faults: [id: string, message: string, offset: number][], TypePlace[], FunctionPlace[]];

export interface Outline {
  readonly faults: readonly { readonly id: string; readonly message: string; readonly offset: number }[];
  readonly types: readonly TypeOutline[];
  /** Those named `*-TargetResource`. */
  readonly functions: readonly RoutineOutline[];
}

const DISGUISES = { o: 'ǫ', O: 'Ǫ' };

/**
 * The text to hand to the parser, with every offset kept. Left as they are, `using module` would have it search the
 * whole module path, and the keyword `configuration` would have it import modules, which runs their code.
 */
function disarm({ source, usings }: Script): string {
  let { text } = source;
  const blank = (part: string): string => part.replace(/[^\r\n]/g, ' ');
  for (const { start, end } of usings.filter(({ kind }) => kind !== 'namespace')) {
    text = text.slice(0, start) + blank(text.slice(start, end)) + text.slice(end);
  }
  return text
    .replace(/\[\s*DscLocalConfigurationManager\s*\(\s*\)\s*\]/gi, blank)
    .replace(/(?<=configurati)o(?=n)/gi, (letter) => (letter === 'o' ? DISGUISES.o : DISGUISES.O))
    .replace(source.legacy ? /[\u2013\u2014\u2018-\u201e]/g : /[\ud800-\udfff]/gu, '\ufffd');
}

const undisguise = (message: string): string => message.replaceAll(DISGUISES.o, 'o').replaceAll(DISGUISES.O, 'O');

function readOutline({ source }: Script, [faults, types, functions]: RawOutline): Outline {
  return {
    faults: faults.map(([id, message, offset]) => ({ id, message: undisguise(message), offset })),
    types: types.flatMap((place) => readType(source, place) ?? []),
    functions: functions.map((place) => readFunction(source, place)),
  };
}

/**
 * Has PowerShell's own parser outline the scripts, in one call, and passes each outline on as it comes. A file that
 * several modules share is parsed once.
 */
export async function outlineScripts(
  context: Context,
  session: Session,
  scripts: readonly Script[],
  onOutline: (script: Script, outline: Outline) => void,
): Promise<void> {
  const byContent = new Map<string, [Script, ...Script[]]>();
  for (const script of scripts) {
    const key = `${script.source.file}\0${script.source.text}`;
    if (byContent.has(key)) byContent.get(key)?.push(script);
    else byContent.set(key, [script]);
  }
  if (byContent.size === 0) return;
  const waiting = [...byContent.values()];
  const payload = waiting.map(([script]) => disarm(script));
  const onPart = (json: string): void => {
    const alike = waiting.shift();
    if (!alike) return;
    const outline = readOutline(alike[0], JSON.parse(json) as RawOutline);
    for (const script of alike) onOutline(script, outline);
  };
  await session.call(context, { script: 'outline', payload, onPart });
}
