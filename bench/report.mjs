// The figures as Markdown.
import { PEAK_LIMIT_MIB } from './rows.mjs';

const formatCount = (count) => count.toLocaleString('en');
const formatMiB = (mib) => `${mib.toFixed(0)} MiB`;
const formatPeak = (mib) => formatMiB(mib) + (mib < PEAK_LIMIT_MIB ? '' : ' (over)');
const formatTarget = (target, isMet) => (target === undefined ? '' : `${target}${isMet ? '' : ' (missed)'}`);

export const formatTime = (ms) => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(ms < 10_000 ? 2 : 1)} s`);
export const formatRatio = (ratio) => ratio.toFixed(ratio < 3 ? 2 : ratio < 30 ? 1 : 0);

const speedUp = (slower, faster) => ({
  head: ['Work', slower, faster, 'Times faster', 'Target', 'Peak memory'],
  cells: ({ label, ours, other, target }) => [
    label,
    other ? formatTime(other.ms) : '',
    formatTime(ours.ms),
    other ? formatRatio(other.ms / ours.ms) : '',
    formatTarget(target, !other || other.ms / ours.ms >= target),
    formatPeak(ours.peakMiB),
  ],
});

const TABLES = {
  comparison: speedUp("Microsoft's adapter", 'dsc-bridge'),
  public: speedUp("Microsoft's adapter", 'dsc-bridge'),
  parallel: speedUp('Serial', '`--parallel 8`'),
  floor: {
    head: ['Work', 'Time', 'Floor', 'Its time', 'Times the floor', 'Target', 'Peak memory'],
    cells: ({ label, against, ours, other, target }) => [
      label,
      formatTime(ours.ms),
      against,
      formatTime(other.ms),
      formatRatio(ours.ms / other.ms),
      formatTarget(target, ours.ms / other.ms <= target),
      formatPeak(ours.peakMiB),
    ],
  },
  scaling: {
    head: ['Work', 'Size', 'Time', 'Growth', 'Peak memory', 'Growth'],
    cells: ({ label, size, ours, other }) => [
      label,
      `${formatCount(size)} → ${formatCount(size * 10)}`,
      `${formatTime(other.ms)} → ${formatTime(ours.ms)}`,
      formatRatio(ours.ms / other.ms),
      `${formatMiB(other.peakMiB)} → ${formatMiB(ours.peakMiB)}`,
      formatRatio(ours.peakMiB / other.peakMiB),
    ],
  },
};

const formatTable = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const formatHostMemory = ({ callsPerCommand, readings }) =>
  formatTable(
    [`MiB after this many calls, ${callsPerCommand} to a command`, ...readings.map(({ calls }) => formatCount(calls))],
    [
      ['the host', ...readings.map(({ hostMiB }) => hostMiB.toFixed(0))],
      ['its pwsh sessions', ...readings.map(({ pwshMiB }) => pwshMiB.toFixed(0))],
    ],
  );

const formatPools = ({ pools }) =>
  formatTable(
    ['The pool of `--parallel 8`', 'Processes', 'Resident', 'With shared pages counted once'],
    pools.map(({ label, processes, residentMiB, sharedOutMiB }) => [
      label,
      processes,
      formatMiB(residentMiB),
      formatMiB(sharedOutMiB),
    ]),
  );

export function formatReport({ machine, runs, rows }) {
  const ofKind = (kind) => rows.filter((row) => row.kind === kind);
  const tables = Object.entries(TABLES)
    .filter(([kind]) => ofKind(kind).length > 0)
    .map(([kind, { head, cells }]) => formatTable(head, ofKind(kind).map(cells)));
  const { cpu, cores, memoryGiB, system, node, pwsh } = machine;
  const caption = `${cpu}, ${cores} cores, ${memoryGiB} GiB; ${system}, Node ${node}, pwsh ${pwsh}; --runs ${runs}.`;
  return [
    caption,
    ...tables,
    ...ofKind('host-memory').map(formatHostMemory),
    ...ofKind('pool-memory').map(formatPools),
  ].join('\n\n');
}
