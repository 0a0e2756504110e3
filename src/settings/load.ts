import fs from 'node:fs';
import { readVariable, type Environment, type Machine } from '../base/context/machine';
import { DEFAULT_SETTINGS, HOST_MODES, type Policy, type Settings, type TraceFormat } from '../base/context/settings';
import { TRACE_LEVELS, type TraceLevel } from '../base/context/tracer';
import { warningAt, type Diagnostic } from '../base/diagnostics';
import type { SettingsFile } from './file-model';
import { findOtherAuthor, findSettingsFiles, findSettingsPlaces, type SettingsPlaces } from './places';

/** Where a value came from. `source` is the file, variable or flag. */
export interface Origin {
  readonly layer: 'default' | 'program' | 'user' | 'variable' | 'flag' | 'policy';
  readonly source?: string;
}

export interface SettingsFlags {
  readonly traceLevel?: TraceLevel;
  readonly traceFormat?: TraceFormat;
  readonly timeoutSeconds?: number;
  readonly ignoreSettingsFile?: boolean;
}

/** One file. A key that it has but got wrong is present with no value. */
export interface Layer {
  readonly origin: Origin;
  readonly values: SettingsFile;
}

export interface LoadedSettings {
  readonly settings: Settings;
  /** By dotted name, for each value that is not a default. A key's origin holds for its fields too. */
  readonly origins: ReadonlyMap<string, Origin>;
  /** What was wrong but does not stop the run, for the caller to trace. */
  readonly diagnostics: readonly Diagnostic[];
  /** The variables that pass these settings on to children. */
  readonly variables: Environment;
}

const IGNORE_VARIABLE = 'DSC_IGNORE_SETTINGS_FILE';

async function readOrdinaryLayers(machine: Machine, places: SettingsPlaces, faults: Diagnostic[]): Promise<Layer[]> {
  const candidates = [
    { layer: 'program', files: findSettingsFiles(machine, places.program, 'dsc_default.settings'), section: '1' },
    { layer: 'program', files: findSettingsFiles(machine, places.program), section: undefined },
    { layer: 'user', files: findSettingsFiles(machine, places.user), section: undefined },
  ] as const;
  const layers: Layer[] = [];
  for (const { layer, files, section } of candidates) {
    // A service account may have a home folder that it cannot enter, which is nothing to warn of.
    const [file, ...others] = files.filter((each) => fs.existsSync(each));
    if (file === undefined) continue;
    // Settings name programs to run, and sudo may leave HOME pointing at its caller's folder.
    const doubt = layer === 'user' ? findOtherAuthor(machine, file, places.userOwner) : undefined;
    if (doubt !== undefined) {
      faults.push(warningAt('Settings file not read', `${doubt}.`));
      continue;
    }
    const { readSettingsFile } = await import('./read');
    layers.push({ origin: { layer, source: file }, values: await readSettingsFile(file, others, faults, section) });
  }
  return layers;
}

function readChoice<T extends string>(
  machine: Machine,
  name: string,
  choices: readonly T[],
  fallback: T,
  faults: Diagnostic[],
): T | undefined {
  const given = readVariable(machine, name);
  if (!given) return undefined;
  const chosen = choices.find((each) => each === given.toLowerCase());
  const detail = `'${given}' is none of ${choices.join(', ')}, so ${fallback} is used.`;
  if (!chosen) faults.push(warningAt(`Invalid ${name}`, detail));
  return chosen ?? fallback;
}

/** Each key is taken whole from the highest file that has it. Variables, then flags, beat every file but policy. */
function combine(
  machine: Machine,
  flags: SettingsFlags,
  layers: Layer[],
  faults: Diagnostic[],
): Pick<LoadedSettings, 'settings' | 'origins'> {
  const origins = new Map<string, Origin>();
  const fromFiles = <Key extends keyof SettingsFile>(key: Key): SettingsFile[Key] => {
    const layer = layers.findLast(({ values }) => key in values);
    if (layer?.values[key] !== undefined) origins.set(key, layer.origin);
    return layer?.values[key];
  };
  const isFixed = (key: string): boolean => origins.get(key)?.layer === 'policy';
  const note = <T>(name: string, source: string, value: T | undefined): T | undefined => {
    if (value !== undefined) origins.set(name, { layer: source.startsWith('-') ? 'flag' : 'variable', source });
    return value;
  };

  const tracing = { ...(fromFiles('tracing') ?? DEFAULT_SETTINGS.tracing) };
  if (tracing.allowOverride) {
    const level = readChoice(machine, 'DSC_TRACE_LEVEL', TRACE_LEVELS, 'warn', faults);
    tracing.level = note('tracing.level', 'DSC_TRACE_LEVEL', level) ?? tracing.level;
  }
  if (!isFixed('tracing')) {
    tracing.level = note('tracing.level', '--trace-level', flags.traceLevel) ?? tracing.level;
    tracing.format = note('tracing.format', '--trace-format', flags.traceFormat) ?? tracing.format;
  }

  let pwshPath = fromFiles('pwshPath');
  if (!isFixed('pwshPath')) {
    pwshPath = note('pwshPath', 'DSC_PWSH_PATH', readVariable(machine, 'DSC_PWSH_PATH') || undefined) ?? pwshPath;
  }

  let timeoutSeconds = fromFiles('timeoutSeconds');
  if (!isFixed('timeoutSeconds')) {
    timeoutSeconds = note('timeoutSeconds', '--timeout', flags.timeoutSeconds) ?? timeoutSeconds;
  } else if (flags.timeoutSeconds !== undefined) {
    faults.push(warningAt('--timeout has no effect', 'policy sets the time limit.'));
  }

  let host = fromFiles('host');
  if (!isFixed('host'))
    host = note('host', 'DSC_HOST', readChoice(machine, 'DSC_HOST', HOST_MODES, 'off', faults)) ?? host;

  // A document that relies on its order must still be able to ask for less.
  const parallel = fromFiles('parallel');
  const mostParallel = isFixed('parallel') ? parallel : undefined;

  const resourcePath = fromFiles('resourcePath') ?? DEFAULT_SETTINGS.resourcePath;
  const outputFormat = fromFiles('outputFormat');
  return {
    settings: { resourcePath, tracing, outputFormat, pwshPath, timeoutSeconds, parallel, mostParallel, host },
    origins,
  };
}

/** Finds the machine's policy: the highest layer of settings, and the rules that it adds. */
export type PolicyReader = (
  machine: Machine,
  places: SettingsPlaces,
  diagnostics: Diagnostic[],
) => Promise<{ layer: Layer; rules: Policy } | undefined>;

/** Reads every layer once. It fails only where there is a policy file that cannot be read in full. */
export async function loadSettings(
  machine: Machine,
  readPolicy: PolicyReader,
  flags: SettingsFlags = {},
  places: SettingsPlaces = findSettingsPlaces(machine),
): Promise<LoadedSettings> {
  const diagnostics: Diagnostic[] = [];
  const ignore = flags.ignoreSettingsFile === true || readVariable(machine, IGNORE_VARIABLE) !== undefined;
  if (ignore) {
    const detail = `--ignore-settings-file or ${IGNORE_VARIABLE} is given. Policy still applies.`;
    diagnostics.push(warningAt('Ignoring settings files', detail));
  }
  const layers = ignore ? [] : await readOrdinaryLayers(machine, places, diagnostics);

  const policy = await readPolicy(machine, places, diagnostics);
  if (policy) layers.push(policy.layer);

  const { settings, origins } = combine(machine, flags, layers, diagnostics);
  return {
    settings: {
      ...settings,
      policy: policy?.rules,
      policyPlaces: { policy: places.policy, policyOwner: places.policyOwner },
    },
    origins,
    diagnostics,
    variables: { DSC_TRACE_LEVEL: settings.tracing.level, ...(ignore && { [IGNORE_VARIABLE]: '1' }) },
  };
}
