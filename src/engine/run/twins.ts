// Keeps the instances of one type that have the same keys in their order. Those with unknown keys keep it with all of the type.
import { isObject } from '../../base/json';
import { tryProperties } from '../plan/lookup';
import { listHolders, type Step } from '../state/steps';

async function readClaim(step: Step): Promise<string | undefined> {
  const { resource, instance } = step;
  const { input, unknown } = await tryProperties(step, instance.properties ?? new Map());
  if (!isObject(input)) return undefined;
  if (resource?.claim) return resource.claim(input);
  return unknown.size === 0 ? resource?.identify?.(input) : undefined;
}

/** The claims of a step's instances of one type, if all are known. */
async function readClaims(step: Step, instances: readonly Step[]): Promise<string[] | undefined> {
  const claims: string[] = [];
  for (const each of instances) {
    // A provisional plan has one round in place of a loop of unknown length.
    const isStandIn =
      each !== step && [each, ...listHolders(each)].some(({ loop, level }) => loop && level.isProvisional);
    const claim = isStandIn ? undefined : await readClaim(each);
    if (claim === undefined) return undefined;
    claims.push(claim);
  }
  return claims;
}

/** The steps of one level that have instances of one type. */
class Line {
  readonly #last = new Map<string, Step>();
  #lastUnknown: Step[] = [];
  /** Settles when the claims of all so far are noted. */
  #noted: Promise<unknown> = Promise.resolve();

  /** Gives the earlier steps that this one must follow. */
  enter(step: Step, instances: readonly Step[], asked?: Promise<unknown>): Promise<Step[]> {
    const twins = this.#noted.then(async () => {
      const known = await readClaims(step, instances);
      // A key may come from another instance.
      if (!known) await asked;
      return this.#note(step, known ?? (await readClaims(step, instances)));
    });
    return (this.#noted = twins);
  }

  #note(step: Step, claims: readonly string[] | undefined): Step[] {
    const last = claims ? claims.flatMap((claim) => this.#last.get(claim) ?? []) : this.#last.values();
    const twins = [...this.#lastUnknown, ...last];
    for (const claim of claims ?? []) this.#last.set(claim, step);
    if (!claims) {
      this.#last.clear();
      this.#lastUnknown = [step];
    }
    return twins;
  }
}

export class Twins {
  readonly #lines = new Map<string, Line>();

  /** It settles when the earlier twins of a step's instances have ended. `asked` does when all that it refers to has. */
  async enter(step: Step, instances: readonly Step[], asked?: Promise<unknown>): Promise<void> {
    const byType = new Map<string, Step[]>();
    for (const each of instances) {
      if (!each.resource?.claim && !each.resource?.identify) continue;
      const type = each.resource.entry.type.toLowerCase();
      if (!byType.get(type)?.push(each)) byType.set(type, [each]);
    }
    const entries = [...byType].map(([type, ofType]) => {
      const line = this.#lines.get(type) ?? new Line();
      this.#lines.set(type, line);
      return line.enter(step, ofType, asked);
    });
    for (const { ended } of (await Promise.all(entries)).flat()) await ended;
  }
}
