import fs from 'node:fs';
import { findFiles, keepFolderListings, listFolder } from '../../../src/base/system/files';
import { testWithLinks } from '../../support/optional';
import { eventually, sandboxed } from '../../support/sandbox';

test(
  'a kept listing is used until its folder changes',
  sandboxed(async (box) => {
    keepFolderListings();
    const list = () => listFolder(box.path('modules'));
    box.write('modules/a', '');
    await eventually(() => list() === list());
    box.write('modules/b', '');
    expect(list().map(({ name }) => name)).toEqual(['a', 'b']);
    expect(listFolder(box.path('missing'))).toEqual([]);
  }),
);

testWithLinks(
  'a kept search is used until a folder in it changes, or a link comes to lead somewhere',
  sandboxed(async (box) => {
    keepFolderListings();
    const find = () => findFiles(box.path('modules'), '**/*.txt');
    const first = box.write('modules/deep/a.txt', '');
    box.link('modules/link', box.path('away'));
    await eventually(async () => (await find()) === (await find()));
    box.write('away/b.TXT', '');
    expect(await find()).toEqual([first, box.path('modules/link/b.TXT')]);
    fs.rmSync(first);
    expect(await find()).toEqual([box.path('modules/link/b.TXT')]);
  }),
);
