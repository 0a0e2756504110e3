// Which documents a conversion gives, and what each is called.
import path from 'node:path';
import { didYouMean, sameName } from '../../../base/text/match';
import type { Conversion, Converted } from '../../../convert';
import { refuse, type ConvertFlags } from './flags';

export interface Chosen {
  readonly source: Converted;
  readonly conversion: Conversion;
  /** The node's name, as far as a file may have it. */
  readonly stem: string;
}

const MOST_LISTED = 20;

/** A node's name comes from the source, and must not lead out of the folder or name a device of Windows. */
const toStem = (name: string): string =>
  name.replace(/[<>:"/\\|?*\p{Cc}]/gu, '_').replace(/^\.|^$|^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))/i, '_');

const fileStemOf = ({ file }: Converted): string => path.parse(file).name;

function listNodes(all: readonly Chosen[]): string {
  const names = all.map(({ stem }) => stem);
  return (
    names.slice(0, MOST_LISTED).join(', ') +
    (names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '')
  );
}

function groupByStem(all: readonly Chosen[]): Map<string, Chosen[]> {
  const groups = new Map<string, Chosen[]>();
  for (const each of all) groups.set(each.stem.toLowerCase(), [...(groups.get(each.stem.toLowerCase()) ?? []), each]);
  return groups;
}

/** MOFs that were compiled for one name, as for a pull server, are told apart by their own names. */
function nameAll(sources: readonly Converted[]): Chosen[] {
  const all = sources.flatMap((source) =>
    source.conversions.map((conversion) => ({ source, conversion, stem: toStem(conversion.node) })),
  );
  const groups = groupByStem(all);
  const isShared = ({ stem }: Chosen): boolean => (groups.get(stem.toLowerCase())?.length ?? 0) > 1;
  return all.map((each) =>
    each.source.kind === 'mof' && isShared(each) ? { ...each, stem: toStem(fileStemOf(each.source)) } : each,
  );
}

export function chooseDocuments(sources: readonly Converted[], { node, stdout, secretsOut }: ConvertFlags): Chosen[] {
  const all = nameAll(sources);
  const chosen =
    node === undefined
      ? all
      : all.filter(({ stem, conversion }) => sameName(stem, node) || sameName(conversion.node, node));
  if (node !== undefined && chosen.length === 0 && all.length > 0) {
    const hint =
      didYouMean(
        node,
        all.map(({ stem }) => stem),
      ) || ` There is ${listNodes(all)}.`;
    throw refuse('Unknown node', `no node named '${node}' has instances.${hint}`);
  }
  const [first, second] = [...groupByStem(chosen).values()].find((group) => group.length > 1) ?? [];
  if (first && second) {
    const detail =
      first.source === second.source
        ? `${first.source.file} compiles it twice. Choose a configuration with --configuration, or leave one call in the script.`
        : `both ${first.source.file} and ${second.source.file} have it. Convert each by itself, with an --out of its own.`;
    throw refuse(`Two documents for the node ${first.stem}`, detail);
  }
  if (chosen.length > 1 && (stdout || secretsOut !== undefined)) {
    const flag = stdout ? '--stdout' : '--secrets-out';
    throw refuse(`${flag} is for one node`, `choose it with --node. There are ${listNodes(chosen)}.`);
  }
  return chosen;
}
