// What a what-if rests on and what it foresees, in a form that can be stored and compared.
import { scrypt } from 'node:crypto';
import { isObject, memberOf, readMember, type Json, type JsonLike } from '../../base/json';
import { stringifyJson } from '../../base/json/writer';
import type { Secrets } from '../../base/secrets';
import { pathWithin } from '../../base/system/files';
import { compareText } from '../../base/text/match';
import type { DocumentRequest, Finished } from '../../engine';
import { rootOf } from '../../engine/bind/files';
import { mayChange, type Answer } from '../../engine/state/outcome';
import type { Run, Step } from '../../engine/state/steps';
import { idOf } from '../ids';
import type { Facts, Plan } from './file';

/** Part of the format. Each guess at a secret costs 32 MiB and nearly a tenth of a second. */
const SCRYPT = { N: 2 ** 15, r: 8, p: 1, maxmem: 2 ** 26 };

/** The name of the digest of what the changed instances are given and are found with. */
export const VALUES = 'the values of the changes';

const hashSlowly = (content: Buffer | string, salt: string): Promise<string> =>
  new Promise((resolve, reject) => {
    scrypt(content, salt, 32, SCRYPT, (error, key) => (error ? reject(error) : resolve(key.toString('base64'))));
  });

/** A PowerShell hashtable has its keys in another order each time. */
function sortKeys(value: Json): Json {
  if (Array.isArray(value)) return value.map(sortKeys);
  if (!isObject(value)) return value;
  return new Map([...value].sort(([a], [b]) => compareText(a, b)).map(([key, item]) => [key, sortKeys(item)]));
}

type Planned = readonly [step: Step, answer?: Answer];

/** The instances that a what-if changes, runs or leaves unknown. A holder is one only where its members are unknown. */
export const listPlanned = ({ finished }: Run): Planned[] =>
  finished.flatMap((step): Planned[] => {
    const { outcome, level } = step;
    if (!outcome || level.operation !== 'set') return [];
    if (outcome.body.kind === 'relayed') return [[step]];
    return outcome.body.kind === 'answer' && mayChange(outcome) ? [[step, outcome.body]] : [];
  });

/** Reasons are prose, and may quote the time or a count. */
const namesOf = (answer?: Answer): string[] =>
  (answer?.differences ?? []).filter((name) => !/^(reasons|_inDesiredState|_unknown)$/i.test(name)).sort(compareText);

const pick = (state: Json | undefined, name: string): Json =>
  sortKeys(memberOf(state, name) ?? readMember(isObject(state) ? state : undefined, name.toLowerCase()) ?? null);

/** The rest of a state does not count: it may change by itself, as an uptime does. */
function listValues([{ called }, answer]: Planned): JsonLike {
  const changes = namesOf(answer).map((name) => [name, pick(answer?.counterpart, name), pick(answer?.state, name)]);
  return [sortKeys(called?.input ?? null), changes];
}

function describeChange(secrets: Secrets, [{ outcome }, answer]: Planned): string {
  if (outcome?.effect?.kind === 'unknown') return 'unknown until applied';
  const [before, after] = [answer?.counterpart ?? null, answer?.state ?? null].map((state) =>
    secrets.redact(answer?.secretProperties?.hide(state) ?? state),
  );
  const changes = namesOf(answer).map(
    (name) => `${name} from ${stringifyJson(pick(before, name))} to ${stringifyJson(pick(after, name))}`,
  );
  const said = outcome?.effect ? [`to run (${secrets.redactText(outcome.effect.message)})`] : [];
  return [...said, ...(changes.length > 0 ? [`to change ${changes.join(', ')}`] : [])].join(', and ') || 'to change';
}

function listSources(
  { level }: Finished,
  { file, document, systemRoot }: DocumentRequest,
): [string, Buffer | string][] {
  const { context, files } = level.run;
  const { lock } = context;
  const valueOf = (name: string): string => stringifyJson(sortKeys(level.bindings.parameters.get(name) ?? null));
  const sources: [string, Buffer | string][] = [['the document', file?.bytes ?? stringifyJson(document.value)]];
  for (const [path, loaded] of files)
    sources.push([`the file ${pathWithin(rootOf(context), path) ?? path}`, loaded.file.bytes]);
  for (const name of level.supplied ?? []) sources.push([`the parameter '${name}'`, valueOf(name)]);
  if (lock) sources.push(['the lock of modules', lock.file.bytes]);
  if (systemRoot !== undefined) sources.push(['--system-root', systemRoot]);
  return sources;
}

function listVersions({ finished }: Run): Facts {
  const versions = new Map<string, Set<string>>();
  for (const { called, outcome } of finished) {
    const entry = (called?.resource ?? outcome?.resource)?.entry;
    if (entry) versions.set(entry.type, (versions.get(entry.type) ?? new Set<string>()).add(entry.version));
  }
  return new Map([...versions].map(([type, each]) => [type, [...each].join(', ')]));
}

/** Two names may be the same once their secrets are hidden. */
function toFacts(secrets: Secrets, pairs: readonly (readonly [string, string])[]): Facts {
  const facts = new Map<string, string>();
  for (const [name, fact] of pairs) {
    const shown = secrets.redactText(name);
    facts.set(shown, facts.has(shown) ? `${facts.get(shown) ?? ''}; ${fact}` : fact);
  }
  return facts;
}

export async function describePlan(finished: Finished, request: DocumentRequest, salt: string): Promise<Plan> {
  const { run } = finished.level;
  const { secrets } = run.context;
  const planned = listPlanned(run);
  const sources = [...listSources(finished, request), [VALUES, stringifyJson(planned.map(listValues))] as const];
  // Each has a salt of its own, or two equal values would show as such.
  const digests = await Promise.all(
    sources.map(async ([name, content]) => [name, await hashSlowly(content, salt + name)] as const),
  );
  const { only = [], skip = [] } = finished.head.executionInformation.partial ?? {};
  return {
    only,
    skip,
    salt,
    digests: toFacts(secrets, digests),
    versions: listVersions(run),
    changes: toFacts(
      secrets,
      planned.map((each) => [idOf(each[0]), describeChange(secrets, each)]),
    ),
  };
}
