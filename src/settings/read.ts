import { diagnosticsOf, warningAt, type Diagnostic } from '../base/diagnostics';
import { isObject } from '../base/json';
import { parseData, readBytes, type Data } from '../base/json/data';
import { decodeText } from '../base/text/decode';
import { POLICY_FIELDS, SETTINGS_FILE, type SettingsFile } from './file-model';
import { UNKNOWN_SETTING } from './shapes';

export interface CheckedSettings {
  readonly values: SettingsFile;
  readonly faults: Diagnostic[];
}

/** A file that is blank, or whose every setting is commented out, sets nothing. */
export const parseSettings = (text: string, file: string): Promise<Data> =>
  parseData(/^[ \t]*[^\s#]/m.test(text) ? text : '{}', file);

/** The settings of a parsed file, or of one top-level `section` of it, and their faults with a place for each. */
export function checkSettings({ value, source }: Data, section?: string): CheckedSettings {
  const faults: Diagnostic[] = [];
  const held = section !== undefined && isObject(value) ? value.get(section) : value;
  const values = held === undefined ? {} : SETTINGS_FILE.read(held, section === undefined ? [] : [section], faults);
  const locate = (fault: Diagnostic): Diagnostic => ({
    ...fault,
    range: source.locate(fault.path ?? [], { key: fault.summary === UNKNOWN_SETTING }),
  });
  return { values: values ?? {}, faults: faults.map(locate) };
}

/** Reads any file but policy. A file that cannot be read counts as absent. `others` are its twins in other formats. */
export async function readSettingsFile(
  file: string,
  others: readonly string[],
  diagnostics: Diagnostic[],
  section?: string,
): Promise<SettingsFile> {
  let data: Data;
  try {
    data = await parseSettings(decodeText(readBytes(file)), file);
  } catch (error) {
    for (const fault of diagnosticsOf(error)) diagnostics.push({ ...fault, severity: 'warning' });
    return {};
  }
  for (const other of others) diagnostics.push(warningAt('Settings file not read', `${file} hides ${other}.`));
  const { values, faults } = checkSettings(data, section);
  diagnostics.push(...faults);
  for (const key of Object.keys(POLICY_FIELDS).filter((each) => each in values)) {
    const range = data.source.locate(section === undefined ? [key] : [section, key], { key: true });
    diagnostics.push(warningAt('Setting has no effect', `only the policy file may have '${key}'.`, { range }));
  }
  return values;
}
