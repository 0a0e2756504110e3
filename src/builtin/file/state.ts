// The states that File reports. A file's text is in one only where that tells no reader more than they could see.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import type { Context } from '../../base/context';
import { toObject, type Json, type JsonObject } from '../../base/json';
import { SECURE_MARK, wrapSecure } from '../../base/secrets';
import { readSddl } from '../../base/windows/access';
import { ATTRIBUTES, readAttributes } from './attributes';
import { withFile } from './contents';
import { follow, listParents, look, type Entry, type Kind } from './entries';
import type { Request } from './request';
import { describeStep, shorten, type Plan, type Property } from './steps';

const LARGEST_SHOWN = 64 * 1024;
const MOST_REASONS = 5;
const MOST_STEPS = 100;

const differsIn = ({ differences }: Plan, ...names: Property[]): boolean =>
  differences.some(({ property }) => names.includes(property));

function isPublic({ platform }: Context, { path, stats }: Entry): boolean {
  // An entry that lets Everyone, Users or Authenticated Users read.
  if (platform === 'win32') return /\(A;[^;]*;(F[AR]|0x\w*[13579bdf]);;;(WD|BU|AU)\)/.test(readSddl(path));
  return (stats.mode & 0o004) !== 0 && listParents(path).every((each) => (look(each)?.stats.mode ?? 0) & 0o001);
}

const showWanted = ({ contents, isSecret }: Request): Json | undefined =>
  contents !== undefined && isSecret ? wrapSecure(contents) : contents;

async function showFound(context: Context, request: Request, entry: Entry): Promise<string> {
  if (request.isSecret) return SECURE_MARK;
  const mayShow = entry.stats.size <= LARGEST_SHOWN && isPublic(context, entry);
  const bytes = mayShow ? await withFile(entry, (file) => file.readFile()) : undefined;
  return bytes && isUtf8(bytes) && !bytes.includes(0) ? bytes.toString().replace(/^\ufeff/, '') : '<not shown>';
}

function listNames(folder: string): string[] | undefined {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    // A folder that is closed to this user still exists.
    return undefined;
  }
}

const describeExistence = ({ given }: Request, kind: Kind | undefined): JsonObject =>
  toObject({
    DestinationPath: given.get('DestinationPath'),
    Ensure: kind ? 'Present' : 'Absent',
    _exist: kind !== undefined,
    Type: kind && (kind === 'folder' ? 'Directory' : 'File'),
  });

const join = (first: JsonObject, second: JsonObject): JsonObject => new Map([...first, ...second]);

/** What is there. `plan` tells what of it is as wanted, and after a set has no differences. */
export async function readState(context: Context, request: Request, plan: Plan): Promise<JsonObject> {
  const isThere = request.exists || differsIn(plan, 'Ensure');
  const entry = isThere ? (follow(plan.target) ?? look(plan.target)) : undefined;
  if (!entry) return describeExistence(request, undefined);
  const { kind, stats } = entry;
  const isMet = request.exists && !differsIn(plan, 'Type', 'SourcePath', 'Contents');
  const showsText = request.exists && request.contents !== undefined && kind === 'file';
  const details = toObject({
    SourcePath: isMet ? request.given.get('SourcePath') : undefined,
    Contents: showsText ? (isMet ? showWanted(request) : await showFound(context, request, entry)) : undefined,
    Attributes: readAttributes(context, entry),
    CreatedDate: stats.birthtimeMs > 0 ? stats.birthtime.toISOString() : undefined,
    ModifiedDate: stats.mtime.toISOString(),
    Size: kind === 'file' && !request.isSecret ? stats.size : undefined,
    SubItems: kind === 'folder' ? listNames(entry.path) : undefined,
  });
  return join(describeExistence(request, kind), details);
}

export function addReasons(state: JsonObject, { differences, obstacles }: Plan): JsonObject {
  const list = (code: string, phrases: readonly string[]): JsonObject[] =>
    shorten(phrases, MOST_REASONS).map((Phrase) => toObject({ Code: `File:File:${code}`, Phrase }));
  const reasons = [...new Set(differences.map(({ property }) => property))].flatMap((name) =>
    list(
      name,
      differences.flatMap(({ property, phrase }) => (property === name ? phrase : [])),
    ),
  );
  return state.set('Reasons', [
    ...reasons,
    ...list(
      'Obstacle',
      obstacles.map((each) => `A set would fail: ${each}`),
    ),
  ]);
}

export const describeSteps = ({ steps }: Plan): JsonObject =>
  toObject({
    whatIf: shorten(
      steps.map((step) => `Would ${describeStep(step)}`),
      MOST_STEPS,
    ),
  });

/** The state that a set would leave, without the dates and sizes that only it can tell. */
export function predictState(request: Request, plan: Plan, before: JsonObject): JsonObject {
  const had = [before.get('Attributes')].flat();
  const attributes = ATTRIBUTES.filter((name) => had.includes(name) || request.attributes.includes(name));
  const details = toObject({
    SourcePath: request.given.get('SourcePath'),
    Contents: showWanted(request),
    Attributes: request.attributes.length > 0 && !plan.wanted?.isHolder ? attributes : undefined,
  });
  const state = describeExistence(request, plan.wanted?.kind);
  return (request.exists ? join(state, details) : state).set('_metadata', describeSteps(plan));
}

/** The properties that differ. What is to be made differs in all that is asked of it. */
export function listDiffering({ given, exists, source, contents, attributes }: Request, plan: Plan): string[] {
  const isNew = exists && differsIn(plan, 'Ensure', 'Type');
  const names = new Set<string>(plan.differences.map(({ property }) => property));
  if (isNew && source) names.add('SourcePath');
  if (isNew && contents !== undefined) names.add('Contents');
  if (isNew && attributes.length > 0) names.add('Attributes');
  const existence = given.has('_exist') && !given.has('Ensure') ? '_exist' : 'Ensure';
  return [...names].map((name) => (name === 'Ensure' ? existence : name));
}
