// `PsDscRunAsCredential`: which user an instance names, and whether it may.
import type { Machine } from '../../base/context/machine';
import { errorAt, type Diagnostic } from '../../base/diagnostics';
import { isObject, memberOf, readMember, type Json } from '../../base/json';
import { unwrapSecure } from '../../base/secrets';
import type { ResourceModel } from '../modules/model';
import type { Credential } from '../session/run-as/account';
import { readProperties, type ReadOptions } from './values/read-input';

export const RUN_AS = 'PsDscRunAsCredential';

export interface RunAs {
  readonly credential?: Credential;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads the credential that is given under `key`. Its password may be left out, since Unix has no use for one. */
export function readCredential(resource: ResourceModel, key: string, given: Json, options: ReadOptions): RunAs {
  const opened = unwrapSecure(given);
  const lacksPassword = isObject(opened) && readMember(opened, 'password') === undefined;
  const value = lacksPassword ? new Map(opened).set('password', '') : given;
  const property = {
    name: key,
    type: { kind: 'pscredential' },
    key: false,
    mandatory: false,
    readOnly: false,
  } as const;
  const { type, secrets } = options;
  const { properties, diagnostics } = readProperties({ ...resource, properties: [property] }, new Map([[key, value]]), {
    type,
    secrets,
  });
  const [userName, password] = ['UserName', 'Password'].map((name) =>
    unwrapSecure(memberOf(properties.get(key), name) ?? null),
  );
  if (typeof userName !== 'string' || typeof password !== 'string') return { diagnostics };
  // Windows would read either only as far as that, and so might log on as someone else.
  if (!`${userName}${password}`.includes('\0')) return { credential: { userName, password }, diagnostics };
  return { diagnostics: [errorAt('Invalid value', `'${key}' of ${type} holds a NUL character.`, { path: [key] })] };
}

/** Holds an instance to its class's `RunAsCredential`. `key` is the one that names a user, if it has one. */
export function checkRunAsRule({ runAs }: ResourceModel, type: string, key: string | undefined): Diagnostic[] {
  if (runAs === 'NotSupported' && key !== undefined) {
    const detail = `${type} declares RunAsCredential = 'NotSupported'. Remove the property.`;
    return [errorAt(`${RUN_AS} is not supported`, detail, { path: [key], atKey: true })];
  }
  if (runAs !== 'Mandatory' || key !== undefined) return [];
  return [
    errorAt(`Missing ${RUN_AS}`, `${type} declares RunAsCredential = 'Mandatory'. Name the user to run it as.`, {
      path: [],
    }),
  ];
}

/** Beside the `resources` of the nested adapter it would otherwise be passed over, and they would run as the caller. */
export const checkMisplacedRunAs = (input: Json | undefined): Diagnostic[] =>
  [...(isObject(input) ? input.keys() : [])]
    .filter((key) => key.toLowerCase() === RUN_AS.toLowerCase())
    .map((key) =>
      errorAt(`Misplaced ${RUN_AS}`, 'it belongs among the properties of each instance.', { path: [key], atKey: true }),
    );

/** Whether the user exists is left to the instance's turn, since an earlier one may add it. */
export function checkMaySwitch({ platform }: Machine, key: string | undefined): Diagnostic[] {
  if (key === undefined || platform === 'win32' || process.geteuid?.() === 0) return [];
  const detail = 'only root can run a resource as another user. Run dsc as root, or as that user without the property.';
  return [errorAt(`Cannot use ${key}`, detail, { path: [key], atKey: true })];
}
