import type { Context } from '../context';
import type { AllowedOperations, Operation, Policy } from '../settings';
import { refusal } from './refusal';

/** What a caller means to do. */
export interface Intent {
  readonly operation: Operation;
  readonly whatIf?: boolean;
}

const WAYS = {
  file: ['on a document in a file', 'configuration.allowOperations.fromFile'],
  input: ['on a document that is not in a file', 'configuration.allowOperations.fromInput'],
  direct: ['directly on a resource', 'resource.allowOperations'],
} as const;

export function checkOperation(policy: Policy, way: keyof AllowedOperations, { operation, whatIf }: Intent): void {
  const allowed = policy.operations?.[way];
  // A what-if changes nothing, so whoever may test may also preview.
  const isPreview = whatIf && (operation === 'set' || operation === 'delete');
  if (!allowed || allowed.includes(operation) || (isPreview && allowed.includes('test'))) return;
  const [place, key] = WAYS[way];
  throw refusal(policy, `'${operation}' may not be run ${place}`, key);
}

/** Fails unless the operation may be run on a resource outside any document, or is part of an admitted one. */
export function checkDirectOperation({ settings: { policy } }: Context, intent: Intent): void {
  if (policy) checkOperation(policy, 'direct', intent);
}
