import fs from 'node:fs';
import path from 'node:path';
import { files } from '../../package.json';
import { IS_WINDOWS } from './platform';
import { PACKAGE, ROOT, type Sandbox } from './sandbox';

/** Copies what `npm pack` would, with no other package but the one that Windows needs, and gives the path of its `dsc`. */
export function copyPackage(box: Sandbox): string {
  for (const part of ['package.json', ...files].filter((each) => fs.existsSync(path.join(PACKAGE, each)))) {
    fs.cpSync(path.join(PACKAGE, part), box.path('package', part), { recursive: true });
  }
  for (const name of IS_WINDOWS ? ['koffi', '@koromix'] : []) {
    fs.cpSync(path.join(ROOT, 'node_modules', name), box.path('package/node_modules', name), { recursive: true });
  }
  return box.path('package/dist/bin/dsc');
}
