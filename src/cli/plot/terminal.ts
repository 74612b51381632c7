// Draws with Braille characters, each of two dots by four.
import { forTerminal } from '../../text/escaping.js';
import { axisOf } from './axis.js';
import type { Envelope, Picture } from './envelope.js';

const LABEL_WIDTH = 12;
const BRAILLE = 0x2800;
const DOTS = [
  [0x01, 0x02, 0x04, 0x40],
  [0x08, 0x10, 0x20, 0x80],
];

const cellsAcross = (width: number): number => Math.max(width - LABEL_WIDTH - 3, 10);
export const terminalColumns = (width: number): number => 2 * cellsAcross(width);

function panel(envelope: Envelope, height: number): string[] {
  const { range, columns } = envelope;
  const margin = ' '.repeat(LABEL_WIDTH + 1);
  const heading = `${margin} ${forTerminal(envelope.label)}`;
  if (!range) return [heading, `${margin}│ no finite values`];

  const axis = axisOf(range, [4 * height - 1, 0], Math.max(Math.floor(height / 3), 2), true);
  const cells = Array.from({ length: height }, () => new Uint8Array(columns / 2));
  for (const stroke of envelope.strokes()) {
    const points = stroke.map(([column, value]) => [column, Math.round(axis.place(value))]);
    points.forEach(([x, y], at) => {
      const [fromX, fromY] = points[at - 1] ?? [x, y];
      const steps = Math.max(x - fromX, Math.abs(y - fromY), 1);
      for (let step = 0; step <= steps; step++) {
        const [dotX, dotY] = [fromX + ((x - fromX) * step) / steps, fromY + ((y - fromY) * step) / steps].map(
          Math.round,
        );
        cells[dotY >> 2][dotX >> 1] |= DOTS[dotX & 1][dotY & 3];
      }
    });
  }

  // Labels that are too long for the margin are shown as differences from a common offset.
  const isLong = axis.ticks.some(({ label }) => label.length > LABEL_WIDTH);
  const base = isLong ? axis.ticks[0].label : '0';
  const short = (label: string): string =>
    isLong ? `+${Number((Number(label) - Number(base)).toPrecision(3))}` : label;
  const labels = new Map(axis.ticks.map(({ place, label }) => [Math.round(place) >> 2, short(label)]));
  const rows = cells.map((row, at) => {
    const drawn = Array.from(row, (dots) => (dots ? String.fromCharCode(BRAILLE + dots) : ' ')).join('');
    return `${(labels.get(at) ?? '').padStart(LABEL_WIDTH)} ${labels.has(at) ? '┤' : '│'}${drawn}`.trimEnd();
  });
  return [isLong ? `${heading}, from ${base}` : heading, ...rows];
}

function bottomAxis({ across, acrossLabel, envelopes: [{ columns }] }: Picture): string[] {
  const cells = columns / 2;
  const rule = Array<string>(cells).fill('─');
  let labels = '';
  for (const { place, label } of axisOf(across, [0, columns - 1], Math.ceil(cells / 14), false).ticks) {
    const cell = Math.round(place) >> 1;
    const start = Math.min(LABEL_WIDTH + 2 + cell - (label.length >> 1), LABEL_WIDTH + 2 + cells - label.length);
    if (start <= labels.length) continue;
    rule[cell] = '┬';
    labels = labels.padEnd(start) + label;
  }
  const name = forTerminal(acrossLabel);
  return [
    `${' '.repeat(LABEL_WIDTH + 1)}└${rule.join('')}`,
    labels,
    name.padStart(LABEL_WIDTH + 2 + ((cells + name.length) >> 1)),
  ];
}

/** `lines` is the height of the screen. */
export function drawInTerminal(picture: Picture, lines: number): string {
  const height = Math.min(Math.max(Math.floor((lines - 5) / picture.envelopes.length) - 1, 5), 16);
  return `${[...picture.envelopes.flatMap((envelope) => panel(envelope, height)), ...bottomAxis(picture)].join('\n')}\n`;
}
