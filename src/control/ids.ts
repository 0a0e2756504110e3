// How a stored file names an instance.
import { listHolders, nameOf, type Step } from '../engine/state/steps';

const SEPARATOR = ' > ';

function describeOne(step: Step): string {
  const namesakes = step.level.targets.countNamesakesBefore(step);
  return `${step.instance.type}:${nameOf(step)}${namesakes > 0 ? ` #${namesakes + 1}` : ''}`;
}

/** "Microsoft.DSC/Group:site > Files/Text:motd". A name may be a secret, so it is redacted before it is stored. */
export const idOf = (step: Step): string => [step, ...listHolders(step)].reverse().map(describeOne).join(SEPARATOR);

/** Whether an id is that of an instance, or of one that it holds. */
export const isWithin = (id: string, holder: string): boolean => id === holder || id.startsWith(holder + SEPARATOR);
