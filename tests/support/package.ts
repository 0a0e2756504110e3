import fs from 'node:fs';
import path from 'node:path';
import { files } from '../../package.json';
import { PACKAGE, type Sandbox } from './sandbox';

/** Copies what `npm pack` would, without any other package, and gives the path of its `dsc`. */
export function copyPackage(box: Sandbox, from = PACKAGE): string {
  for (const part of ['package.json', ...files].filter((each) => fs.existsSync(path.join(from, each)))) {
    fs.cpSync(path.join(from, part), box.path('package', part), { recursive: true });
  }
  return box.path('package/dist/bin/dsc');
}
