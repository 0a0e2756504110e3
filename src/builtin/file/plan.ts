// Holds what is wanted against what is there. It changes nothing.
import fs from 'node:fs';
import path from 'node:path';
import type { Context } from '../../base/context';
import { checkInterrupt } from '../../base/diagnostics';
import { isReadOnly, readAttributes } from './attributes';
import { holdsText, isLikeSource } from './contents';
import { follow, keyOf, listEntries, listParents, look, resolveParents, type Entry, type Kind } from './entries';
import { describeTree, findGoal, type Goal, type Wanted } from './goal';
import { Limits } from './limits';
import type { Request } from './request';
import type { Difference, Plan, Property, Step } from './steps';

class Planner {
  readonly #differences: Difference[] = [];
  readonly #steps: Step[] = [];
  readonly #obstacles = new Set<string>();
  readonly #judged = new Map<string, Kind>();
  readonly #newFolders = new Set<string>();
  readonly #sources: ReadonlySet<string>;
  readonly #limits: Limits;

  constructor(
    private readonly context: Context,
    private readonly request: Request,
    private readonly goal: Goal,
  ) {
    this.#sources = new Set(goal.sources?.map((entry) => keyOf(entry.path)));
    this.#limits = new Limits(context);
  }

  async plan(): Promise<Plan> {
    const { target, wanted, fault } = this.goal;
    const found = look(target);
    if (fault !== undefined) {
      this.#differ(
        found && this.request.exists ? 'SourcePath' : 'Ensure',
        `${target} ${found ? 'cannot be judged' : 'is missing'}.`,
      );
      this.#block(fault);
    } else if (wanted) {
      if (!found) this.#makeParents(target);
      await this.#visit(wanted, target, found);
    } else if (found) this.#planAbsence(found);
    const [differences, steps, judged] = [this.#differences, this.#steps, this.#judged];
    return { ...this.goal, differences, steps, judged, obstacles: [...this.#obstacles] };
  }

  #differ(property: Property, phrase: string): void {
    this.#differences.push({ property, phrase });
  }

  #block(obstacle: string | undefined): void {
    if (obstacle !== undefined) this.#obstacles.add(obstacle);
  }

  #needForce(why: string): void {
    if (!this.request.force) this.#block(`${why} needs Force: true.`);
  }

  #add(step: Step): void {
    const parent = path.dirname(step.path);
    const touched = step.action === 'remove' ? step.entries.map((entry) => entry.path) : [step.path];
    const source = [...touched, ...listParents(step.path)].find((each) => this.#sources.has(keyOf(each)));
    if (source !== undefined)
      this.#block(`The source ${source} and the destination overlap, so a set would change it.`);
    if (step.action !== 'mark' && !this.#newFolders.has(parent)) this.#block(this.#limits.checkWriting(parent));
    if (step.action === 'makeFolder') this.#newFolders.add(step.path);
    this.#steps.push(step);
  }

  #makeParents(target: string): void {
    const parents = listParents(target);
    const count = parents.findIndex((each) => look(each));
    const nearest = look(parents[count] ?? target);
    if (nearest?.kind === 'folder') {
      for (const each of parents.slice(0, count).reverse())
        this.#add({ action: 'makeFolder', path: each, attributes: [] });
      return;
    }
    this.#block(
      nearest ? `${nearest.path} is no folder, so it cannot hold ${target}.` : `The drive of ${target} is not there.`,
    );
    this.#newFolders.add(path.dirname(target));
  }

  #planAbsence(found: Entry): void {
    const { type, destination } = this.request;
    const isNamed = found.path === resolveParents(destination.full);
    const meant = isNamed ? (type ?? (destination.endsOpen ? 'folder' : undefined)) : 'file';
    const leadsTo = follow(found.path)?.kind;
    // What is of the other type is not the thing that should be absent.
    if (meant && leadsTo && (meant === 'folder') !== (leadsTo === 'folder')) return;
    this.#differ('Ensure', `${found.path} exists.`);
    if (found.kind === 'folder' && type === undefined) {
      this.#block(`${found.path} is a folder, which is removed only with Type: Directory.`);
    }
    if (found.kind === 'special file') this.#needForce(`${found.path} is a special file, so removing it`);
    // Such a path is what an expression makes of an empty name, and would take the parent with all that it holds.
    if (this.#remove(found) > 1 && destination.endsOpen) {
      this.#block(
        `DestinationPath does not end in a name. To remove ${found.path} with all that it holds, write it so.`,
      );
    }
  }

  /** Gives how many items go. */
  #remove(top: Entry): number {
    const entries: Entry[] = [];
    const gather = (entry: Entry): void => {
      const mount = this.#limits.checkMount(entry);
      const members = entry.kind === 'folder' && mount === undefined ? listEntries(entry.path) : [];
      this.#block(mount ?? (members.length > 0 ? this.#limits.checkWriting(entry.path) : undefined));
      members.forEach(gather);
      entries.push(entry);
    };
    gather(top);
    if (entries.length > 1) this.#needForce(`${top.path} is not empty, so removing it`);
    if (isReadOnly(top)) this.#needForce(`${top.path} is read-only, so removing it`);
    this.#add({ action: 'remove', path: top.path, entries });
    return entries.length;
  }

  async #visit(wanted: Wanted, file: string, found: Entry | undefined): Promise<void> {
    checkInterrupt(this.context);
    this.#judged.set(file, wanted.kind);
    if (!found) {
      this.#differ(file === this.goal.target ? 'Ensure' : 'SourcePath', `${file} is missing.`);
      this.#create(wanted, file);
    } else if (found.kind === wanted.kind) await this.#compare(wanted, found);
    else if (!(await this.#compareThroughLink(wanted, found))) this.#replace(wanted, found);
  }

  /** Puts one type of item in the place of another. */
  #replace(wanted: Wanted, found: Entry): void {
    const file = found.path;
    this.#differ(
      file === this.goal.target ? 'Type' : 'SourcePath',
      `${file} is a ${found.kind}, not a ${wanted.kind}.`,
    );
    const hasBytes = wanted.source !== undefined || this.request.contents !== undefined;
    if (found.kind === 'special file' || (found.kind === 'folder' && !hasBytes)) {
      this.#block(`${file} is a ${found.kind}, which is not replaced. Remove it first.`);
      return;
    }
    this.#needForce(`${file} is a ${found.kind}, so replacing it with a ${wanted.kind}`);
    // A file takes the place of a link in one move, unless Windows sees a folder in that link.
    if (found.kind === 'link' && wanted.kind === 'file' && follow(file)?.kind !== 'folder') {
      this.#create(wanted, file, found);
      return;
    }
    this.#remove(found);
    this.#create(wanted, file);
  }

  /** Where only one side is a link, what it leads to may do. Nothing is changed through it. Gives whether it is judged. */
  async #compareThroughLink(wanted: Wanted, found: Entry): Promise<boolean> {
    const link = found.kind === 'link' ? found : wanted.kind === 'link' ? wanted.source : undefined;
    const behind = link && follow(link.path);
    if (!link || behind?.kind !== (link === found ? wanted.kind : found.kind)) return false;
    const goal =
      link === found ? { target: behind.path, wanted } : { target: found.path, wanted: describeTree(behind) };
    const { differences } = await new Planner(this.context, this.request, goal).plan();
    if (differences.length === 0) return true;
    const isTop = found.path === this.goal.target;
    for (const { property, phrase } of differences) this.#differ(isTop ? property : 'SourcePath', phrase);
    const isBare = wanted.source === undefined && this.request.contents === undefined;
    if (behind.kind === 'file' && !isBare) return false;
    const advice = link === found ? `Give ${behind.path} an instance of its own.` : `Remove ${found.path} first.`;
    this.#block(`${link.path} is a link, and nothing is changed through one. ${advice}`);
    return true;
  }

  async #compare(wanted: Wanted, found: Entry): Promise<void> {
    const { contents, checksum } = this.request;
    const { source } = wanted;
    if (found.kind === 'link') {
      if (!source || !checksum || fs.readlinkSync(source.path) === fs.readlinkSync(found.path)) return;
      this.#differ('SourcePath', `The link ${found.path} differs from its source.`);
      this.#remove(found);
      this.#create(wanted, found.path);
      return;
    }
    const isSame =
      found.kind !== 'file' ||
      (source
        ? await isLikeSource(this.context, source, found, checksum)
        : contents === undefined || (await holdsText(found, contents)));
    const lacking = this.#listLacking(wanted, found);
    if (lacking.length > 0) this.#differ('Attributes', `${found.path} is not ${lacking.join(', ')}.`);
    if (!isSame) {
      if (source) this.#differ('SourcePath', `${found.path} differs from its source.`);
      else this.#differ('Contents', `${found.path} has other contents.`);
      if (isReadOnly(found)) this.#needForce(`${found.path} is read-only, so replacing it`);
      this.#block(this.#limits.checkMount(found) ?? this.#limits.checkOwner(found));
      this.#create(wanted, found.path, found);
      return;
    }
    if (lacking.length > 0) {
      this.#block(this.#limits.checkOwner(found));
      this.#add({ action: 'mark', path: found.path, attributes: lacking });
    }
    for (const [name, member] of wanted.members ?? []) {
      const file = path.join(found.path, name);
      await this.#visit(member, file, look(file));
    }
  }

  #attributesOf({ kind, isHolder }: Wanted): Request['attributes'] {
    const attributes = isHolder ? [] : this.request.attributes;
    // There it would stop files from being added, which on Windows it does not.
    if (kind === 'folder' && attributes.length > 0 && this.context.platform !== 'win32') {
      this.#block('Only on Windows can a folder have Attributes.');
    }
    return attributes;
  }

  #listLacking(wanted: Wanted, found: Entry): Request['attributes'] {
    const attributes = this.#attributesOf(wanted);
    const has = attributes.length > 0 ? readAttributes(this.context, found) : [];
    return attributes.filter((name) => !has.includes(name));
  }

  #create(wanted: Wanted, file: string, old?: Entry): void {
    const [{ kind, source }, attributes] = [wanted, this.#attributesOf(wanted)];
    this.#judged.set(file, kind);
    if (kind === 'folder') {
      this.#add({ action: 'makeFolder', path: file, source, attributes });
      for (const [name, member] of wanted.members ?? []) this.#create(member, path.join(file, name));
    } else if (kind === 'file') {
      if (source) this.#block(this.#limits.checkReading(source.path));
      this.#add({ action: 'write', path: file, source, old, attributes });
    } else if (kind === 'link' && source) this.#add({ action: 'link', path: file, source });
    else this.#block(`${source?.path ?? file} is a special file, which cannot be copied.`);
  }
}

export const makePlan = (context: Context, request: Request): Promise<Plan> =>
  new Planner(context, request, findGoal(context, request)).plan();
