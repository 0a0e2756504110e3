// What is measured. `works(space, peer)` gives our work, then the one that it is held against.
import { convert, validate } from './convert.mjs';
import { testLockedAndNot } from './locked.mjs';
import * as ours from './ours.mjs';
import { getWaitingCommands, scheduleEchoes, testWaitingClasses, withParallel } from './parallel.mjs';
import { listPublic, testPublic } from './public.mjs';
import { makeInstances } from './samples.mjs';

export const PEAK_LIMIT_MIB = 120;

/** `target` is the most times the floor that ours may take. Short works get more `rounds`, being noisier. */
const FLOORS = [
  {
    id: 'floor-version',
    label: '`dsc --version`',
    against: 'a bare Node start',
    target: 1.3,
    rounds: 10,
    works: (space) => [ours.printVersion(space), ours.startNode(space)],
  },
  {
    id: 'floor-get-host',
    label: 'one get with the host',
    against: 'a bare Node start',
    target: 2,
    rounds: 10,
    usesHost: true,
    works: (space) => [ours.get(space), ours.startNode(space)],
  },
  {
    id: 'floor-get',
    label: 'one get',
    against: 'a script that imports the module and calls `Get()`',
    target: 1.5,
    rounds: 4,
    works: (space) => [ours.get(space), ours.getByScript(space)],
  },
  {
    // It has no target. It shows what a command pays for `host: auto`.
    id: 'floor-leave-host',
    label: 'one get that leaves a host',
    against: 'one that does not',
    rounds: 4,
    works: (space) => [ours.getAndLeaveHost(space), ours.get(space)],
  },
  {
    id: 'floor-parallel',
    label: '1,000 quick instances, `--parallel 8`',
    against: 'the serial run',
    target: 1.15,
    rounds: 3,
    works: (space) => [withParallel(ours.testNested(space, 1000), 8), ours.testNested(space, 1000)],
  },
  {
    // It has no target. It shows what we add to Node's own way to start a program.
    id: 'floor-spawn',
    label: 'get of 200 command resources',
    against: 'a Node loop over the same program',
    rounds: 6,
    works: (space) => [ours.getCommands(space), ours.spawnCommands(space)],
  },
  {
    // It has no target. It shows the price of the shorter start.
    id: 'floor-compute',
    label: 'a script that only computes',
    against: "the same with .NET's optimizer",
    rounds: 0.6,
    works: (space) => [ours.compute(space), ours.compute(space, { DOTNET_JITMinOpts: '0' })],
  },
  ...[false, true].map((usesHost) => ({
    id: usesHost ? 'floor-lock-host' : 'floor-lock',
    label: `test with 50 locked modules${usesHost ? ', with the host' : ''}`,
    against: 'the same on the module path',
    target: 1.1,
    rounds: usesHost ? 10 : 4,
    usesHost,
    works: testLockedAndNot,
  })),
  ...['yaml', 'json'].map((format) => ({
    id: `convert-${format}`,
    label: `a MOF of 10,000 instances to ${format.toUpperCase()}`,
    against: '`config validate` of the result',
    target: 2,
    works: (space) => [convert(space, 10_000, format), validate(space, 10_000, format)],
  })),
];

const listing = (isCold) => (space, peer) => [ours.list(space, { isCold }), peer?.list({ isCold })];
const getting = (space, peer) => [ours.get(space), peer?.get()];
const direct = (count) => (space, peer) => [ours.runDirect(space, 'test', count), peer?.testDirect(count)];
const nested = (count) => (space, peer) => [ours.testNested(space, count), peer?.testItems(makeInstances(count))];
const exporting = (count) => (space, peer) => [ours.exportAll(space, count), peer?.exportAll(count)];

/** `target` is how many times faster than Microsoft's adapter ours should be. */
const COMPARISONS = [
  { id: 'list-cold', label: 'list, cold cache', target: 3.5, works: listing(true) },
  { id: 'list-warm', label: 'list, warm cache', target: 35, works: listing(false) },
  { id: 'get', label: 'one get', target: 3, works: getting },
  { id: 'get-host', label: 'one get, with the host', target: 35, works: getting, usesHost: true },
  { id: 'test-20', label: 'test of 20 instances named directly', target: 40, works: direct(20) },
  { id: 'test-100', label: 'test of 100 nested instances', target: 2.5, works: nested(100) },
  { id: 'test-100-host', label: 'test of 100 nested, with the host', target: 15, works: nested(100), usesHost: true },
  { id: 'test-1000', label: 'test of 1,000 nested instances', target: 2.5, works: nested(1000) },
  { id: 'export-5000', label: 'export of 5,000 instances', target: 2.5, works: exporting(5000) },
];

/** They have no targets, and run only with `--public`. */
const PUBLIC = [
  { id: 'public-list-cold', label: 'list, cold cache', works: (space, peer) => listPublic(space, peer, true) },
  { id: 'public-list-warm', label: 'list, warm cache', works: (space, peer) => listPublic(space, peer, false) },
  { id: 'public-test', label: 'test of 20 nested `nxtools/nxFile`', works: testPublic },
];

/** `target` is how many times faster than the serial run `--parallel 8` should be. A serial run is long, so they have few rounds. */
const inParallel = (id, label, target, work) => ({
  id,
  label,
  target,
  rounds: 0.3,
  works(space) {
    const serial = work(space);
    return [withParallel(serial, 8), serial];
  },
});

const PARALLEL = [
  inParallel('parallel-classes', 'test of 64 classes that wait 500 ms', 4.5, testWaitingClasses),
  { ...inParallel('parallel-host', 'the same with a warm host', 7, testWaitingClasses), usesHost: true },
  inParallel('parallel-commands', 'get of 64 commands that wait 250 ms', 7, getWaitingCommands),
];

/** Ten times the work, against the work. Long works get fewer rounds. */
const scale = (id, label, size, work) => ({
  id,
  label,
  size,
  target: 10,
  rounds: 0.6,
  works: (space) => [work(space, size * 10), work(space, size)],
});

const SCALING = [
  scale('scale-instances', 'test of nested instances', 1000, ours.testNested),
  scale('scale-list-cold', 'list of modules, cold cache', 200, (space, modules) =>
    ours.list(space, { modules, isCold: true }),
  ),
  {
    ...scale('scale-list-warm', 'list of modules, warm cache', 200, (space, modules) => ours.list(space, { modules })),
    rounds: 1,
  },
  scale('scale-export', 'export of instances', 5000, ours.exportAll),
  { ...scale('scale-schedule', 'scheduling, `--parallel 8`', 1000, scheduleEchoes), target: 11 },
  scale('scale-convert', 'a MOF to YAML', 1000, convert),
];

// The floors come first: starting a program costs more once this process has grown, which would flatter them.
export const ROWS = [
  ...FLOORS.map((row) => ({ ...row, kind: 'floor' })),
  ...COMPARISONS.map((row) => ({ ...row, kind: 'comparison' })),
  ...PUBLIC.map((row) => ({ ...row, kind: 'public' })),
  ...PARALLEL.map((row) => ({ ...row, kind: 'parallel' })),
  ...SCALING.map((row) => ({ ...row, kind: 'scaling' })),
  { id: 'host-memory', label: "a host's memory over 10,000 calls", kind: 'host-memory', usesHost: true },
  { id: 'pool-memory', label: 'the memory of a pool of pwsh', kind: 'pool-memory' },
];
