// What a settings file may hold. The JSON Schema, the reader and docs/settings.md all come from here.
import {
  DOCUMENT_OPERATIONS,
  HOST_MODES,
  LONGEST_TIMEOUT_SECONDS,
  OPERATIONS,
  OUTPUT_FORMATS,
  TRACE_FORMATS,
  type AllowedPath,
  type AllowedType,
  type TraceFormat,
} from '../base/context/settings';
import { TRACE_LEVELS, type TraceLevel } from '../base/context/tracer';
import {
  abbreviated,
  choice,
  described,
  flag,
  list,
  parallelism,
  positive,
  record,
  refined,
  text,
  type ValueOf,
} from './shapes';

export const spellLevel = (level: TraceLevel): string => level.toUpperCase();
export const spellFormat = (format: TraceFormat): string =>
  format.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase());

export const SETTING_FIELDS = {
  resourcePath: described(
    'Where manifests are looked for.',
    record(
      {
        allowEnvOverride: described('Whether DSC_RESOURCE_PATH and DSC_RESTRICTED_PATH have effect.', flag()),
        appendEnvPath: described('Whether the folders of PATH are searched after the directories.', flag()),
        directories: described('Folders that are searched first.', list(text())),
      },
      ['allowEnvOverride', 'appendEnvPath', 'directories'],
    ),
  ),
  tracing: described(
    'What is written to stderr.',
    record(
      {
        level: described('The least important messages that are shown.', choice(TRACE_LEVELS, spellLevel)),
        format: described('How a message is written.', choice(TRACE_FORMATS, spellFormat)),
        allowOverride: described('Whether DSC_TRACE_LEVEL has effect.', flag()),
      },
      ['level', 'format', 'allowOverride'],
    ),
  ),
  outputFormat: described('The format of a command that is given no --output-format.', choice(OUTPUT_FORMATS)),
  pwshPath: described('The pwsh that runs PowerShell resources.', text('a path', /\S/)),
  timeoutSeconds: described('The time limit of each operation on a resource.', positive(LONGEST_TIMEOUT_SECONDS)),
  parallel: described('How many instances of a document may run at a time.', parallelism()),
  host: described('Whether a command that has needed pwsh leaves a host behind.', choice(HOST_MODES)),
};

const fullPath = text('a full path, which may hold *, ** and ?', /^([A-Za-z]:)?[\\/]/);
const fullFile = text('a full path', /^([A-Za-z]:)?[\\/]/);
const typePattern = text('a type, which may hold *', /^[\w.*/-]+$/);
const principal = text('a principal, such as ops@example.com', /^[^\s,]+$/);

const DEMANDS = {
  signedBy: abbreviated(principal, list(principal), (only) => [only]),
  requireSignature: flag(),
  requireSbom: flag(),
};

const findContradiction = ({ signedBy, requireSignature }: AllowedPath): string | undefined =>
  signedBy && requireSignature === false ? 'has signedBy, so requireSignature cannot be false' : undefined;

const allowedPaths = list(
  abbreviated<AllowedPath>(
    fullPath,
    refined(
      record({ path: fullPath, sha256: text('64 hexadecimal digits', /^[0-9A-Fa-f]{64}$/), ...DEMANDS }),
      (entry) => {
        if ('path' in entry || ('signedBy' in entry && !('sha256' in entry))) return findContradiction(entry);
        return 'also needs path';
      },
    ),
    (path) => ({ path }),
  ),
);

const allowedTypes = list(
  abbreviated<AllowedType>(
    typePattern,
    refined(record({ type: typePattern, ...DEMANDS }, ['type']), findContradiction),
    (type) => ({ type }),
  ),
);

const documentOperations = list(choice(DOCUMENT_OPERATIONS));

export const POLICY_FIELDS = {
  configuration: described(
    'Limits on documents. Only the policy file may have it.',
    record({
      allowPaths: described('The only files that may be run as documents, or read by one.', allowedPaths),
      allowOperations: described(
        'The operations that may be run on a document.',
        record({
          fromFile: described('The operations on a document in a file.', documentOperations),
          fromInput: described(
            'The operations on a document given as text, on stdin or by a call.',
            documentOperations,
          ),
        }),
      ),
      requireVersionPins: described('Whether every instance must require exactly one version.', flag()),
      requireSignature: described('Whether a document, the files that it reads and its lock must be signed.', flag()),
      requireSbom: described('Whether a bill of materials must list a document and the files that it reads.', flag()),
    }),
  ),
  resource: described(
    'Limits on resources. Only the policy file may have it.',
    record({
      allowTypes: described('The only resource types that may be used.', allowedTypes),
      allowPaths: described('The only manifests and module manifests that may be used.', allowedPaths),
      allowOperations: described('The operations that may be run outside a document.', list(choice(OPERATIONS))),
      requireSignature: described('Whether a manifest, or the lock of a module, must be signed.', flag()),
      requireSbom: described('Whether a bill of materials must list each manifest and module.', flag()),
    }),
  ),
  repository: described(
    'Limits on repositories. Only the policy file may have it.',
    record({
      allowUrls: described(
        'The only addresses and folders that modules may come from.',
        list(text('an http or https address or a full path, which may hold *', /^(https?:\/|[A-Za-z]:)?[\\/]/)),
      ),
    }),
  ),
  trustedSigners: described(
    'Whose signatures count. Only the policy file may have it.',
    record({
      file: described('An allowed-signers file of OpenSSH.', fullFile),
      lines: described(
        'Lines such as that file has.',
        list(text('one line with principals, a key type and a key', /^\S+ (.* )?(ssh|ecdsa|sk)-\S+ +AAAA\S+( .*)?$/)),
      ),
      revocationFile: described('The keys that no longer count: a revocation list, or one key on each line.', fullFile),
      sshKeygenPath: described(
        'The ssh-keygen that checks signatures, if it is not where the system has it.',
        fullFile,
      ),
    }),
  ),
};

export const SETTINGS_FILE = record({
  $schema: described('The schema of this file, for an editor.', text()),
  ...SETTING_FIELDS,
  ...POLICY_FIELDS,
});

export type SettingsFile = ValueOf<typeof SETTINGS_FILE>;
