// The comparison as an SVG: a dot for each side on a logarithmic axis, because the times span three powers of ten.
import { formatRatio, formatTime } from './report.mjs';

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [880, 280, 730, 84, 34];
const [OURS, THEIRS, INK, FAINT] = ['#0969da', '#bc4c00', '#1f2328', '#d1d9e0'];

const drawText = (x, y, content, anchor = 'start', fill = INK) =>
  `<text x="${x}" y="${y + 4}" text-anchor="${anchor}" fill="${fill}">${content}</text>`;
const drawLine = (x1, y1, x2, y2, width) =>
  `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="${FAINT}" stroke-width="${width}"/>`;
const drawDot = (x, y, fill) => `<circle cx="${x}" cy="${y}" r="6" fill="${fill}"/>`;

export function drawChart(rows) {
  const powers = rows.flatMap(({ ours, other }) => [ours, other ?? ours].map(({ ms }) => Math.log10(ms)));
  const [low, high] = [Math.floor(Math.min(...powers) - 0.5), Math.ceil(Math.max(...powers))];
  const place = (ms) => Math.round(LEFT + ((Math.log10(ms) - low) / (high - low)) * (RIGHT - LEFT));
  const bottom = TOP + (rows.length - 0.5) * ROW;
  const grid = Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step)).flatMap((ms) => [
    drawLine(place(ms), TOP - ROW / 2, place(ms), bottom, 1),
    drawText(place(ms), bottom + 14, ms < 1000 ? `${ms} ms` : `${ms / 1000} s`, 'middle'),
  ]);
  const marks = rows.flatMap(({ label, ours, other }, index) => {
    const [x, y] = [place(ours.ms), TOP + index * ROW];
    const ourMark = [
      drawText(16, y, label),
      drawDot(x, y, OURS),
      drawText(x - 10, y, formatTime(ours.ms), 'end', OURS),
    ];
    if (!other) return ourMark;
    return [
      drawLine(x, y, place(other.ms), y, 3),
      ...ourMark,
      drawDot(place(other.ms), y, THEIRS),
      drawText(place(other.ms) + 10, y, formatTime(other.ms), 'start', THEIRS),
      drawText(WIDTH - 16, y, `${formatRatio(other.ms / ours.ms)}×`, 'end'),
    ];
  });
  const title = 'Median time of each work, on a logarithmic scale (less is better)';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 34}" font-family="sans-serif" font-size="13" role="img">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>`,
    `<g font-size="15" font-weight="bold">${drawText(16, 20, title)}</g>`,
    drawDot(LEFT + 6, 48, OURS) + drawText(LEFT + 18, 48, 'dsc-bridge'),
    drawDot(LEFT + 126, 48, THEIRS) + drawText(LEFT + 138, 48, "Microsoft's adapter"),
    drawText(WIDTH - 16, 48, 'Times faster', 'end'),
    ...grid,
    ...marks,
    '</svg>\n',
  ].join('\n');
}
