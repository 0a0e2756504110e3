// What an instance wants, and where. Type, SourcePath and what is at the two paths all have a say in that.
import path from 'node:path';
import type { Context } from '../../base/context';
import { follow, keyOf, listEntries, look, resolveParents, type Entry, type Kind } from './entries';
import { FirstCopy } from './first-copy';
import { compilePattern, type GivenPath } from './paths';
import type { Request } from './request';

export interface Wanted {
  readonly kind: Kind;
  readonly source?: Entry;
  readonly members?: ReadonlyMap<string, Wanted>;
  /** A folder that only receives what a pattern matches, and so does not get the attributes. */
  readonly isHolder?: boolean;
}

export interface Goal {
  /** No link is among its parents. */
  readonly target: string;
  /** There is none for a removal, or where the source is of no use. */
  readonly wanted?: Wanted;
  /** Why the source is of no use. */
  readonly fault?: string;
  /** What is copied, and so must not be changed. */
  readonly sources?: readonly Entry[];
  readonly firstCopy?: FirstCopy;
}

function describeMembers(entries: readonly Entry[], within: string, firstCopy?: FirstCopy): Map<string, Wanted> {
  const members = new Map<string, Wanted>();
  for (const entry of entries) {
    const name = path.basename(entry.path);
    const item = `${within}/${name}`;
    if (firstCopy?.admits(item) ?? true) members.set(name, describeTree(entry, item, firstCopy));
  }
  return members;
}

export function describeTree(source: Entry, within = '', firstCopy?: FirstCopy): Wanted {
  const members = source.kind === 'folder' ? describeMembers(listEntries(source.path), within, firstCopy) : undefined;
  return { kind: source.kind, source, members };
}

/** The destination, and the folder that is there or that a link there leads to. */
function locate({ destination }: Request): { target: string; folder?: string } {
  const target = resolveParents(destination.full);
  const found = follow(target);
  return { target, folder: found?.kind === 'folder' ? found.path : undefined };
}

const describeLack = (file: string): string =>
  `The source ${file} does not exist. If another instance makes it, name that one in dependsOn.`;

function aimAtMatches(context: Context, request: Request, pattern: string): Goal {
  const { folder, target: named } = locate(request);
  const [target, from] = [folder ?? named, follow(path.dirname(pattern))];
  if (from?.kind !== 'folder') return { target, fault: describeLack(path.dirname(pattern)) };
  if (keyOf(from.path) === keyOf(target)) return { target, fault: `${target} is both the source and the destination.` };
  if (request.type !== 'folder' && !folder && look(target)) {
    return { target, fault: `A wildcard copies into a folder, which ${target} is not.` };
  }
  const fits = compilePattern(context, path.basename(pattern));
  const sources = listEntries(from.path).filter(
    (entry) => fits.test(path.basename(entry.path)) && (request.recurse || entry.kind !== 'folder'),
  );
  const firstCopy = new FirstCopy(context, request, folder !== undefined);
  const members = describeMembers(sources, '', firstCopy);
  return { target, sources, firstCopy, wanted: { kind: 'folder', members, isHolder: true } };
}

function aimAtCopy(context: Context, request: Request, { full }: GivenPath): Goal {
  const { type, recurse, destination, checksum, matchSource } = request;
  const [{ folder, target: named }, source] = [locate(request), follow(full)];
  const isInto = folder !== undefined || type === 'folder' || destination.endsOpen;
  const target =
    source?.kind === 'folder' ? (folder ?? named) : isInto ? path.join(folder ?? named, path.basename(full)) : named;
  if (!source) {
    // Only names are compared then, so a copy outlives its source.
    const isDone = checksum === undefined && !matchSource && type !== 'folder' && follow(target)?.kind === 'file';
    return isDone ? { target, wanted: { kind: 'file' } } : { target: folder ?? named, fault: describeLack(full) };
  }
  if (keyOf(source.path) === keyOf(target))
    return { target, fault: `${target} is both the source and the destination.` };
  if (source.kind !== 'folder') return { target, sources: [source], wanted: describeTree(source) };
  if (type === 'file' || (type === undefined && !recurse)) {
    return { target, fault: `The source ${full} is a folder. To copy it, give Type: Directory and Recurse: true.` };
  }
  if (!recurse) return { target, wanted: { kind: 'folder', source } };
  const firstCopy = new FirstCopy(context, request, folder !== undefined);
  return { target, sources: [source], firstCopy, wanted: describeTree(source, '', firstCopy) };
}

/** A file that was copied into a folder goes, and not that folder. */
function aimAtRemoval(request: Request): Goal {
  const { target, folder } = locate(request);
  if (!request.source || folder === undefined) return { target };
  const source = request.source.isPattern ? undefined : follow(request.source.full);
  if (source) {
    const copy = source.kind === 'folder' ? target : path.join(folder, path.basename(request.source.full));
    return { target: copy, sources: [source] };
  }
  const fault = `SourcePath is a pattern or is not there, so it does not tell what to remove of ${target}. Name that in DestinationPath, with no SourcePath.`;
  return { target, fault };
}

export function findGoal(context: Context, request: Request): Goal {
  const { source, type, contents, destination } = request;
  if (!request.exists) return aimAtRemoval(request);
  if (source)
    return source.isPattern ? aimAtMatches(context, request, source.full) : aimAtCopy(context, request, source);
  const { target, folder } = locate(request);
  // A path alone asks only that something is there.
  const kind = type ?? (contents === undefined && (folder !== undefined || destination.endsOpen) ? 'folder' : 'file');
  return { target: kind === 'folder' ? (folder ?? target) : target, wanted: { kind } };
}
