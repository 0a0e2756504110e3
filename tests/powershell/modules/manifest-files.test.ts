import fs from 'node:fs';
import { findManifestFiles } from '../../../src/powershell/modules/manifest-files';
import { sandboxed } from '../../support/sandbox';

test(
  'finds manifests at any depth and through links, with no pwsh',
  sandboxed(async (box) => {
    const wanted = [
      box.write('home/.local/share/powershell/Modules/A/a.dsc.resource.yml', ''),
      box.write('modules/B/1.0/deep/B.X.DSC.AdaptedResource.json', ''),
      box.path('modules/Linked/c.dsc.manifests.yaml'),
    ];
    for (const file of [
      'away/c.dsc.manifests.yaml',
      'modules/B/b.json',
      'modules/.git/d.dsc.resource.json',
      'WindowsPowerShell/e.dsc.resource.json',
    ])
      box.write(file, '');
    fs.symlinkSync(box.path('away'), box.path('modules/Linked'));
    fs.symlinkSync(box.path('away'), box.path('away/loop'));
    fs.symlinkSync(box.root, box.path('modules/B/up'));
    const PSModulePath = ['modules', 'WindowsPowerShell', 'absent', 'modules/B']
      .map((folder) => box.path(folder))
      .join(':');
    expect((await findManifestFiles(box.context({ env: { PSModulePath } }))).sort()).toEqual(wanted);
    expect(box.pwshStarts).toBe(0);
  }),
);
