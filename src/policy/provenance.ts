// What vouches for a file: its signature and its bill of materials, or those of the lock or the bundle that covers it.
import path from 'node:path';
import type { Context } from '../base/context';
import { findLockedModule, type ReadFile } from '../base/context/origin';
import type { AllowedPath, Demands, Policy } from '../base/context/settings';
import { DscError, type Diagnostic } from '../base/diagnostics';
import type { Secrets } from '../base/secrets';
import { pathWithin, realPathOf } from '../base/system/files';
import { sha256 } from '../base/system/sha256';
import { matchesWildcard } from '../base/text/match';
import { remember } from '../resources/discovery/attempts';
import { formOfFile } from '../resources/manifests/read';
import { listMatching } from './path-rules';
import { describeRefusal } from './refusal';
import { findSbomFault, sbomOf } from './sbom';
import { readPolicySigners } from './signatures/signers';
import { verifySignature } from './signatures/verify';

export type Role = 'document' | 'parameter file' | 'text file' | 'lock' | 'bundle';

/** The bundle, for a file that is just as the bundle has it. Any other stands for itself. */
export function outermostOf({ bundle }: Context, file: ReadFile): ReadFile {
  const name = bundle && pathWithin(bundle.folder, file.path);
  return bundle && name !== undefined && bundle.hashes.get(name) === sha256(file.bytes) ? bundle.file : file;
}

/** Where a file counts as lying. One of a locked module lies beside the lock, or below the bundle as in a folder. */
export function placeOf({ lock }: Context, file: string): string {
  if (!lock || lock.place === lock.root || !findLockedModule(lock, file)) return file;
  return path.join(lock.place, path.relative(realPathOf(lock.root), realPathOf(file)));
}

/** What one setting asks. */
interface Demand {
  readonly key: string;
  readonly isRequired: boolean;
  readonly signedBy?: readonly string[];
}

/** Of the entries of a list that match, those whose pattern has the most fixed characters. They alone decide. */
function keepClosest<Entry>(entries: readonly Entry[], patternOf: (entry: Entry) => string | undefined): Entry[] {
  const measure = (entry: Entry): number => (patternOf(entry) ?? '').replace(/[*?]/g, '').length;
  const most = Math.max(...entries.map(measure));
  return entries.filter((entry) => measure(entry) === most);
}

const findPathEntries = (context: Context, rules: readonly AllowedPath[] | undefined, file: string): Demands[] =>
  keepClosest(listMatching(context, rules ?? [], file), (entry) => entry.path);

/** Each list that says something has its way. Only where none does, the section's own setting counts. */
function listDemands(
  field: 'requireSignature' | 'requireSbom',
  section: 'configuration' | 'resource',
  usual: Demands | undefined,
  lists: Readonly<Record<string, readonly Demands[]>>,
): Demand[] {
  const said = Object.entries(lists).flatMap(([name, entries]): Demand[] => {
    const key = `${section}.${name}`;
    const naming = field === 'requireSignature' ? entries.filter(({ signedBy }) => signedBy) : [];
    if (naming.length > 0) return [{ key, isRequired: true, signedBy: naming.flatMap((each) => each.signedBy ?? []) }];
    const values = entries.flatMap((entry) => entry[field] ?? []);
    return values.length > 0 ? [{ key, isRequired: values.includes(true) }] : [];
  });
  const all = said.length > 0 ? said : [{ key: `${section}.${field}`, isRequired: usual?.[field] === true }];
  return all.filter(({ isRequired }) => isRequired);
}

// Each command, and each call of the library, has secrets of its own. So an answer lasts no longer than that.
const answers = new WeakMap<Secrets, Map<string, Promise<string | undefined>>>();

function askOnce(
  { secrets }: Context,
  question: unknown,
  ask: () => Promise<string | undefined>,
): Promise<string | undefined> {
  const known = answers.get(secrets) ?? new Map<string, Promise<string | undefined>>();
  answers.set(secrets, known);
  return remember(known, JSON.stringify(question), ask);
}

function findSignatureFault(
  context: Context,
  policy: Policy,
  file: ReadFile,
  { signedBy }: Demand,
): Promise<string | undefined> {
  return askOnce(context, [file.path, sha256(file.bytes), signedBy], async () => {
    const verdict = await verifySignature(context, readPolicySigners(context, policy), file, signedBy);
    if ('fault' in verdict) return verdict.fault;
    context.tracer.info(`${file.path} is signed by ${verdict.principal}`);
    return undefined;
  });
}

function findBillFault(context: Context, file: string | undefined, hash: string): Promise<string | undefined> {
  const files = [...new Set([context.sbomFile, file && sbomOf(file)])].filter((each) => each !== undefined);
  return askOnce(context, [hash, files], () => findSbomFault(files, hash));
}

type Check = readonly [demands: readonly Demand[], findFault: (demand: Demand) => Promise<string | undefined>];

async function refuseFaults(policy: Policy, ...checks: Check[]): Promise<void> {
  const refusals: Diagnostic[] = [];
  for (const [demands, findFault] of checks) {
    for (const demand of demands) {
      const fault = await findFault(demand);
      if (fault !== undefined) refusals.push(describeRefusal(policy, fault, demand.key));
    }
  }
  if (refusals.length > 0) throw new DscError(refusals);
}

const sayOf = async (subject: string, fault: Promise<string | undefined>): Promise<string | undefined> =>
  fault.then((text) => text && `${subject} ${text}`);

/** What is asked of `like` is asked of the file. A bundle holds its bill, and the bill lists documents alone. */
export function checkDocumentProvenance(
  context: Context,
  policy: Policy,
  file: ReadFile,
  role: Role,
  like: ReadFile = file,
): Promise<void> {
  const signed = outermostOf(context, file);
  const lists = { allowPaths: findPathEntries(context, policy.documents, outermostOf(context, like).path) };
  const subject = `the ${signed === file ? role : 'bundle'} ${signed.path}`;
  return refuseFaults(
    policy,
    [
      listDemands('requireSignature', 'configuration', policy.ofDocuments, lists),
      (demand) => sayOf(subject, findSignatureFault(context, policy, signed, demand)),
    ],
    [
      role === 'document' ? listDemands('requireSbom', 'configuration', policy.ofDocuments, lists) : [],
      () => sayOf(`the document ${file.path}`, findBillFault(context, file.path, sha256(file.bytes))),
    ],
  );
}

/** `file` defines the type: it is a DSC manifest, or the manifest of a PowerShell module. */
export function checkResourceProvenance(
  context: Context,
  policy: Policy,
  type: string,
  file: string,
  read: () => Buffer,
): Promise<void> {
  const { lock } = context;
  const module = findLockedModule(lock, file);
  const types = policy.types?.filter((entry) => matchesWildcard(type, entry.type)) ?? [];
  const lists = {
    allowTypes: keepClosest(types, (entry) => entry.type),
    allowPaths: findPathEntries(context, policy.manifests, placeOf(context, file)),
  };
  const subject = module ? `the module ${module.name}` : `${type} comes from ${file}, which`;
  function checkSigned(demand: Demand): Promise<string | undefined> {
    if (lock && module) {
      const signed = outermostOf(context, lock.file);
      return sayOf(
        `${subject} is covered by ${signed.path}, which`,
        findSignatureFault(context, policy, signed, demand),
      );
    }
    // A signature on a psd1 would say nothing of the module's code.
    if (!formOfFile(file)) return Promise.resolve(`${subject} no signed lock or bundle covers`);
    return sayOf(subject, findSignatureFault(context, policy, { path: file, bytes: read() }, demand));
  }
  return refuseFaults(
    policy,
    [listDemands('requireSignature', 'resource', policy.ofResources, lists), checkSigned],
    [
      listDemands('requireSbom', 'resource', policy.ofResources, lists),
      () => sayOf(subject, findBillFault(context, module ? undefined : file, module?.hash ?? sha256(read()))),
    ],
  );
}
