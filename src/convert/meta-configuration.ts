// A meta-configuration sets up Windows' Local Configuration Manager. DSC v3 has no such agent, so it is only explained.

const HEIRS: readonly (readonly [settings: RegExp, advice: string])[] = [
  [
    /^ConfigurationMode/i,
    "For ConfigurationMode and its frequency, have a scheduler run 'dsc config set', or to monitor 'dsc config test --fail-on-drift'.",
  ],
  [
    /^(RefreshMode|ServerURL|SourcePath|DownloadManager)/i,
    'There is no pull server or report server: bring documents and modules to the node with your own tools, such as Ansible.',
  ],
  [
    /^(RebootNodeIfNeeded|ActionAfterReboot)/i,
    'dsc restarts nothing: its result has restartRequired, for its caller to act on.',
  ],
  [/^CertificateID/i, 'No certificate is needed: passwords are secure parameters, which are given to each run.'],
  [/^PartialConfigurations/i, 'For partial configurations, write one document with a Microsoft.DSC/Include for each.'],
];

/** Sentences on `subject`. Without the names of its settings, they tell of the usual ones. */
export function explainMetaConfiguration(
  subject: string,
  settings = ['ConfigurationMode', 'RefreshMode', 'RebootNodeIfNeeded'],
): string {
  const advice = HEIRS.filter(([pattern]) => settings.some((name) => pattern.test(name))).map(([, text]) => text);
  const lead = `${subject} is a meta-configuration, and was not converted: it sets up the Local Configuration Manager, and DSC v3 has no such agent.`;
  return [lead, ...advice].join('\n');
}
