import type { Context } from '../../../base/context';
import { findManifestFiles } from '../../../powershell/modules/manifest-files';
import type { Io } from '../../io';
import { printValues } from '../../output/print';

export function printManifests(context: Context, io: Io): Promise<undefined> {
  return printValues(
    context,
    io,
    findManifestFiles(context).map((manifestPath) => ({ manifestPath })),
    'json',
  );
}
