// What a document names, found by planning it with stand-ins for its resources. Nothing runs, and none need be installed.
import type { Context } from '../base/context';
import { withVariables } from '../base/context/machine';
import { NO_PROGRESS } from '../base/context/progress';
import { Tracer } from '../base/context/tracer';
import { failure, type Diagnostic } from '../base/diagnostics';
import { isObject, readMember } from '../base/json';
import type { Catalog } from '../resources/catalog';
import { CAPABILITIES, createEntry, overlay, type Adapter, type Resource } from '../resources/resource';
import { holdsBracket } from './bind/evaluate';
import { hasUnknownMembers } from './plan/input';
import { enterRoot, openRoot, planRoot } from './plan/root';
import { presentOutcome } from './present/presenter';
import type { LoadedFile } from './state/run';
import { describeStep, isSkipped, listSteps, Preflight, type Step, Run } from './state/steps';
import type { DocumentRequest } from './types';

export interface TypeUse {
  readonly type: string;
  readonly requireVersion?: string;
  /** The type of the adapter that holds the instance, or that it requires. */
  readonly adapter?: string;
  /** The instance has a `psmodulepath`, which says where its module is. */
  readonly hasOwnPath: boolean;
  /** Its condition is false, or that of something that holds it. */
  readonly isSkipped: boolean;
  /** "'motd' (Files/Text) in 'site'". */
  readonly instance: string;
}

export interface Survey {
  /** Those of every instance, whatever its condition. */
  readonly uses: readonly TypeUse[];
  readonly files: readonly (Pick<LoadedFile, 'file' | 'role'> & Pick<TypeUse, 'isSkipped'>)[];
  /** The instances whose members only a run can tell. */
  readonly unknown: readonly string[];
  /** With other parameters it may include other files. */
  readonly isOpen: boolean;
  readonly faults: readonly Diagnostic[];
}

const CONTAINERS = ['group', 'assertion', 'include'] as const;
const NESTING = /^Microsoft\.(DSC\/|Windows\/Windows)PowerShell$/i;

const refuse = (): Promise<never> => Promise.reject(failure('Nothing runs in a survey'));

const ADAPTER: Adapter = {
  inputKind: 'full',
  list: () => Promise.resolve([]),
  find: (_, { type }) => Promise.resolve(standIn(type)),
  adopt: refuse,
  refresh: () => undefined,
};

const standIn = (type: string): Resource => ({
  entry: createEntry({ type, version: '0.0.0', capabilities: CAPABILITIES, path: '', directory: '' }),
  ...{ schema: refuse, get: refuse, test: refuse, set: refuse, delete: refuse, export: refuse },
  check: () => Promise.resolve([]),
  container: CONTAINERS.find((name) => type.toLowerCase() === `microsoft.dsc/${name}`),
  adapter: NESTING.test(type) ? ADAPTER : undefined,
});

function choosesInclude({ resource, instance: { properties } }: Step): boolean {
  const named = isObject(properties) ? properties.get('configurationFile') : properties;
  return resource?.container === 'include' && holdsBracket(named ?? null);
}

function describeUse(step: Step): TypeUse {
  const { level, instance } = step;
  const properties = level.adapter ? level.properties : instance.properties;
  return {
    type: instance.type,
    requireVersion: instance.requireVersion,
    adapter: level.adapter ? level.owner?.instance.type : instance.requireAdapter,
    hasOwnPath: isObject(properties) && readMember(properties, 'psmodulepath') !== undefined,
    isSkipped: isSkipped(step),
    instance: describeStep(step),
  };
}

/** Policy is not asked: the caller judges what is found. It fails only for what is no document at all. */
export async function surveyDocument(caller: Context, catalog: Catalog, request: DocumentRequest): Promise<Survey> {
  const context = withVariables(
    {
      ...caller,
      settings: { ...caller.settings, policy: undefined },
      tracer: new Tracer('error', caller.secrets, () => undefined),
      progress: NO_PROGRESS,
    },
    { DSC_CONFIG_ROOT: undefined },
  );
  const standIns = overlay(catalog, { find: (_, { type }) => Promise.resolve(standIn(type)), readSecret: refuse });
  const purpose = { operation: 'get', onlyValidates: true, surveys: true, systemRoot: request.systemRoot } as const;
  const run = new Run(enterRoot(context, request.file?.path), standIns, purpose, presentOutcome);
  const steps = listSteps(await planRoot(await openRoot(run, request), new Preflight()));
  return {
    uses: steps.map(describeUse),
    files: [...run.files.values()].map(({ file, role, readers }) => ({
      file,
      role,
      isSkipped: [...readers].every((step) => step && isSkipped(step)),
    })),
    isOpen: steps.some(choosesInclude),
    unknown: steps.filter(hasUnknownMembers).map(describeStep),
    faults: run.faults.log.drain(context),
  };
}
