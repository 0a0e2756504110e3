import type { Context } from '../../../base/context';
import { stringifyJson } from '../../../base/json-text';
import { describeSettings, type SettingEntry } from '../../../base/settings/describe';
import type { LoadedSettings } from '../../../base/settings/load';
import type { Io } from '../../io';
import { printList, type ListFormat } from '../../output/print';
import type { Columns } from '../../output/table';

const COLUMNS: Columns<SettingEntry> = {
  Setting: ({ name }) => name,
  Origin: ({ origin }) => origin,
  Source: ({ source }) => source,
  Value: ({ value }) => (value === null ? '' : typeof value === 'string' ? value : stringifyJson(value)),
};

export const showSettings = (
  context: Context,
  io: Io,
  loaded: LoadedSettings,
  format?: ListFormat,
): Promise<undefined> => printList(context, io, describeSettings(loaded), COLUMNS, format);
