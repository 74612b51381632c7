// Draws with Braille characters, each of two dots by four.
import { forTerminal } from '../../text/escaping.js';
import { labelOf } from '../../viewer/common/clocks.js';
import { shortened } from '../../viewer/common/ticks.js';
import type { Curve, Picture } from './picture.js';
import { acrossScale, type Scale, strokesOf, upScale } from './scale.js';

const LABEL_WIDTH = 12;
const BRAILLE = 0x2800;
const DOTS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];

const cellsAcross = (width: number): number => Math.max(width - LABEL_WIDTH - 3, 10);
export const terminalColumns = (width: number): number => 2 * cellsAcross(width);

function panel(picture: Picture, curve: Curve, across: Scale, columns: number, height: number): string[] {
  const margin = ' '.repeat(LABEL_WIDTH + 1);
  const heading = `${margin} ${forTerminal(labelOf(curve.field))}`;
  const up = upScale(picture, curve, [4 * height - 1, 0], Math.max(Math.floor(height / 3), 2));
  if (!up) return [heading, `${margin}│ no finite values`];

  const cells = Array.from({ length: height }, () => new Uint8Array(columns / 2));
  for (const stroke of strokesOf(picture, curve)) {
    const points = stroke.map(([x, y]) => [Math.round(across.place(x)), Math.round(up.place(y))]);
    points.forEach(([x, y], at) => {
      const [fromX, fromY] = points[at - 1] ?? [x, y];
      const steps = Math.max(Math.abs(x - fromX), Math.abs(y - fromY), 1);
      for (let step = 0; step <= steps; step++) {
        const [dotX, dotY] = [fromX + ((x - fromX) * step) / steps, fromY + ((y - fromY) * step) / steps].map(
          Math.round,
        );
        // A resampled or converted value may lie a little outside the bounds that were measured.
        if (cells[dotY >> 2]) cells[dotY >> 2][dotX >> 1] |= DOTS[dotX & 1][dotY & 3];
      }
    });
  }

  const { ticks, base } = shortened(up.ticks, LABEL_WIDTH);
  const labels = new Map(ticks.map(({ position, label }) => [Math.round(up.place(position)) >> 2, label]));
  const rows = cells.map((row, at) => {
    const drawn = Array.from(row, (dots) => (dots ? String.fromCharCode(BRAILLE + dots) : ' ')).join('');
    return `${(labels.get(at) ?? '').padStart(LABEL_WIDTH)} ${labels.has(at) ? '┤' : '│'}${drawn}`.trimEnd();
  });
  return [base ? `${heading}, from ${base}` : heading, ...rows];
}

function bottomAxis({ axis }: Picture, across: Scale, cells: number): string[] {
  const rule = Array<string>(cells).fill('─');
  const cellOf = (position: number): number => Math.round(across.place(position)) >> 1;
  const startOf = (cell: number, { length }: string): number =>
    LABEL_WIDTH + 2 + Math.min(cell - (length >> 1), cells - length);
  let [labels, days, nextDay] = ['', '', ''];
  for (const { position, label, day } of across.ticks) {
    const cell = cellOf(position);
    nextDay = day ?? nextDay;
    if (startOf(cell, label) <= labels.length) continue;
    rule[cell] = '┬';
    labels = labels.padEnd(startOf(cell, label)) + label;
    if (nextDay && startOf(cell, nextDay) > days.length)
      [days, nextDay] = [days.padEnd(startOf(cell, nextDay)) + nextDay, ''];
  }
  for (const { at } of axis.resets) rule[cellOf(at)] = '╫';
  const name = forTerminal(axis.label);
  return [
    `${' '.repeat(LABEL_WIDTH + 1)}└${rule.join('')}`,
    labels,
    ...(days ? [days] : []),
    name.padStart(LABEL_WIDTH + 2 + ((cells + name.length) >> 1)),
  ];
}

/** `columns` counts dots across, and `lines` is the height of the screen. */
export function drawInTerminal(picture: Picture, columns: number, lines: number): string {
  const height = Math.min(Math.max(Math.floor((lines - 5) / picture.curves.length) - 1, 5), 16);
  const across = acrossScale(picture, [0, columns - 1], Math.ceil(columns / 28));
  const panels = picture.curves.flatMap((curve) => panel(picture, curve, across, columns, height));
  return `${[...panels, ...bottomAxis(picture, across, columns / 2)].join('\n')}\n`;
}
