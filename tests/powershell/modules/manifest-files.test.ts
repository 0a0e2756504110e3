import path from 'node:path';
import { findManifestFiles } from '../../../src/powershell/modules/manifest-files';
import { testWithLinks } from '../../support/optional';
import { IS_WINDOWS } from '../../support/platform';
import { sandboxed } from '../../support/sandbox';

/** Windows has the user's folder in Documents, which no variable moves into the sandbox. */
const USER_MODULES = IS_WINDOWS ? 'modules' : 'home/.local/share/powershell/Modules';

async function find(box) {
  const folders = ['modules', 'WindowsPowerShell', 'absent', 'modules/B'].map((folder) => box.path(folder));
  return (await findManifestFiles(box.context({ env: { PSModulePath: folders.join(path.delimiter) } }))).sort();
}

test(
  'finds manifests at any depth, with no pwsh',
  sandboxed(async (box) => {
    const wanted = [
      box.write(`${USER_MODULES}/A/a.dsc.resource.yml`, ''),
      box.write('modules/B/1.0/deep/B.X.DSC.AdaptedResource.json', ''),
    ];
    for (const file of [
      'modules/B/b.json',
      'modules/.git/d.dsc.resource.json',
      'WindowsPowerShell/e.dsc.resource.json',
    ])
      box.write(file, '');
    expect(await find(box)).toEqual(wanted);
    expect(box.pwshStarts).toBe(0);
  }),
);

testWithLinks(
  'follows links, and finds each manifest once',
  sandboxed(async (box) => {
    const plain = box.write('modules/B/b.dsc.resource.json', '');
    box.write('away/c.dsc.manifests.yaml', '');
    box.write('WindowsPowerShell/e.dsc.resource.json', '');
    box.link('modules/Linked', box.path('away'));
    box.link('away/loop', box.path('away'));
    box.link('modules/B/up', box.root);
    expect(await find(box)).toEqual([plain, box.path('modules/Linked/c.dsc.manifests.yaml')]);
  }),
);
