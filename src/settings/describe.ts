import type { Policy } from '../base/context/settings';
import type { JsonLike } from '../base/json';
import { spellFormat, spellLevel } from './file-model';
import type { LoadedSettings, Origin } from './load';

/** One line of `dsc settings show`. The value is spelt as in a file, and is null where there is none. */
export type SettingEntry = {
  readonly name: string;
  readonly value: JsonLike;
  readonly origin: Origin['layer'];
  readonly source: string | null;
};

type Values = Readonly<Record<string, JsonLike | undefined>>;

/** The limits in force, with those that a list of documents implies. */
const listLimits = (policy: Policy): Values => ({
  'configuration.allowPaths': policy.documents,
  'configuration.allowOperations.fromFile': policy.operations?.file,
  'configuration.allowOperations.fromInput': policy.operations?.input,
  'configuration.requireVersionPins': policy.requireVersionPins ?? false,
  'configuration.requireSignature': policy.ofDocuments?.requireSignature ?? false,
  'configuration.requireSbom': policy.ofDocuments?.requireSbom ?? false,
  'resource.allowTypes': policy.types?.map((entry) => (Object.keys(entry).length === 1 ? entry.type : entry)),
  'resource.allowPaths': policy.manifests,
  'resource.allowOperations': policy.operations?.direct,
  'resource.requireSignature': policy.ofResources?.requireSignature ?? false,
  'resource.requireSbom': policy.ofResources?.requireSbom ?? false,
  'repository.allowUrls': policy.repositories,
  trustedSigners: policy.signers,
});

export function describeSettings({ settings, origins }: Pick<LoadedSettings, 'settings' | 'origins'>): SettingEntry[] {
  const {
    resourcePath,
    tracing,
    outputFormat,
    pwshPath,
    timeoutSeconds,
    parallel = 1,
    host = 'off',
    policy,
  } = settings;
  const values: Values = {
    'resourcePath.allowEnvOverride': resourcePath.allowEnvOverride,
    'resourcePath.appendEnvPath': resourcePath.appendEnvPath,
    'resourcePath.directories': resourcePath.directories,
    'tracing.level': spellLevel(tracing.level),
    'tracing.format': spellFormat(tracing.format),
    'tracing.allowOverride': tracing.allowOverride,
    ...{ outputFormat, pwshPath, timeoutSeconds, parallel, host },
  };
  const describe = (all: Values, originOf: (name: string) => Origin | undefined): SettingEntry[] =>
    Object.entries(all).map(([name, value = null]) => {
      const { layer = 'default', source = null } = originOf(name) ?? {};
      return { name, value, origin: layer, source };
    });
  return [
    ...describe(values, (name) => origins.get(name) ?? origins.get(name.replace(/\..*/, ''))),
    ...(policy ? describe(listLimits(policy), () => ({ layer: 'policy', source: policy.file })) : []),
  ];
}
