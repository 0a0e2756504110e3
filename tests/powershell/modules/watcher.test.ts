import fs from 'node:fs';
import { watchModules } from '../../../src/powershell/modules/watcher';
import { eventually, sandboxed } from '../../support/sandbox';

async function start(box, paths, onChange = () => {}) {
  const seen = { calls: 0, touched: [] };
  const watcher = await watchModules(box.context(), paths, (touched) => {
    seen.calls++;
    seen.touched.push(...touched);
    onChange();
  });
  box.defer(() => watcher.close());
  await eventually(() => seen.calls > 0);
  /** Does something, and waits for the hint about a file. */
  const hears = async (file, act) => {
    seen.touched.length = 0;
    act();
    await eventually(() => seen.touched.includes(box.path(file)));
  };
  return { seen, hears };
}

test(
  'hints at added, edited and removed files of modules, and at no others',
  sandboxed(async (box) => {
    const { seen, hears } = await start(box, ['modules']);
    const file = 'modules/A/1.0/A.psm1';
    await hears(file, () => [box.write('modules/A/log.txt', ''), box.write('beside.psm1', ''), box.write(file, '1')]);
    expect(seen.touched.filter((each) => /log|beside/.test(each))).toEqual([]);
    await hears(file, () => box.write(file, '22'));
    await hears(file, () => fs.rmSync(box.path('modules/A'), { recursive: true }));
  }),
);

test(
  'follows a folder that does not exist yet, and one that is made again',
  sandboxed(async (box) => {
    const { seen } = await start(box, ['not/yet/here']);
    let polls = 0;
    for (const round of ['First', 'Second']) {
      const file = `not/yet/here/${round}/${round}.psm1`;
      await eventually(() => {
        // The watch may still be moving to the new folder, so the file is saved again now and then.
        if (polls++ % 20 === 0) box.write(file, String(polls));
        return seen.touched.includes(box.path(file));
      });
      const { calls } = seen;
      fs.rmSync(box.path('not'), { recursive: true });
      await eventually(() => seen.calls > calls);
    }
    expect(box.traces).toEqual([]);
  }),
);

test(
  'goes on after its listener has failed',
  sandboxed(async (box) => {
    const { hears } = await start(box, ['modules'], () => {
      throw new Error('deaf');
    });
    await hears('modules/A.psd1', () => box.write('modules/A.psd1', ''));
    expect(box.traces).toContain('warn: deaf');
  }),
);
