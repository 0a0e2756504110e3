import { keepFolderListings, listFolder } from '../../../src/base/system/files';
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
