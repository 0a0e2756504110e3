import { securityContextOf } from '../../base/privilege';
import { DSC_VERSION } from '../../base/version';
import { satisfies } from '../../resources/versions';
import type { Document, SecurityRequirement } from '../document/model';
import type { Frame } from './model';

/** Microsoft's engine compares the directive with this version of its library, so documents that work there may name it. */
const LIBRARY_VERSION = '3.2.0';

export function checkVersion({ faults }: Frame, { requireVersion, place }: Document): void {
  if (requireVersion === undefined) return;
  const at = place.at('directives', 'version');
  try {
    if ([DSC_VERSION, LIBRARY_VERSION].some((each) => satisfies(each, requireVersion, { allowBare: true }))) return;
    faults.error(at, 'Unmet version', `the document requires DSC '${requireVersion}', and this is ${DSC_VERSION}.`);
  } catch (error) {
    faults.addFailure(at, error);
  }
}

export function checkSecurity({ level, faults }: Frame, required?: SecurityRequirement): void {
  const { context, purpose } = level.run;
  if (!required || required.context === 'current' || purpose.onlyValidates) return;
  if (securityContextOf(context) === required.context) return;
  const advice = `Run it ${required.context === 'elevated' ? 'with' : 'without'} root or administrator rights.`;
  faults.error(required.place, 'Wrong security context', `the ${required.context} context is required. ${advice}`);
}
