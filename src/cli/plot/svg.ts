import { forMarkup } from '../../text/escaping.js';
import { type Axis, axisOf } from './axis.js';
import type { Envelope, Picture } from './envelope.js';

export const SVG_COLUMNS = 800;
const [TOP, PANEL, HEADING, GAP, BOTTOM, RIGHT] = [36, 150, 22, 14, 42, 40];
const LETTER_WIDTH = 7;
const COLOURS = ['#1f63a8', '#c2491d', '#2a7f45', '#7b4ba8'];

const at = (place: number): string => String(Math.round(place * 10) / 10);

const text = (x: number, y: number, words: string, attributes = ''): string =>
  `<text x="${at(x)}" y="${at(y)}"${attributes}>${forMarkup(words)}</text>`;

function panel(envelope: Envelope, up: Axis | undefined, across: Axis, top: number, colour: string): string[] {
  const grid = [
    ...across.ticks.map(({ place }) => `M${at(place)} 0V${PANEL}`),
    ...(up?.ticks ?? []).map(({ place }) => `M0 ${at(place)}H${SVG_COLUMNS - 1}`),
  ];
  // A line of a single point is visible only because its cap is round.
  const strokes = envelope
    .strokes()
    .map((stroke) => `M${stroke.map(([column, value]) => `${column} ${at(up?.place(value) ?? 0)}`).join('L')}h0`);
  return [
    `<g transform="translate(0 ${top})">`,
    text(0, -6, envelope.label, ` fill="${colour}" font-weight="bold"`),
    `<path d="${grid.join('')}" stroke="#e4e4e4"/>`,
    `<rect width="${SVG_COLUMNS - 1}" height="${PANEL}" fill="none" stroke="#888"/>`,
    ...(up?.ticks ?? []).map(({ place, label }) => text(-6, place + 4, label, ' text-anchor="end"')),
    up
      ? `<path d="${strokes.join('')}" fill="none" stroke="${colour}" stroke-width="1.2" stroke-linejoin="round" stroke-linecap="round"/>`
      : text(SVG_COLUMNS / 2, PANEL / 2 + 4, 'no finite values', ' text-anchor="middle"'),
    '</g>',
  ];
}

export function drawSvg({ title, across: interval, acrossLabel, envelopes }: Picture): string {
  const across = axisOf(interval, [0, SVG_COLUMNS - 1], 6, false);
  const ups = envelopes.map(({ range }) => range && axisOf(range, [PANEL, 0], 4, true));
  const left =
    20 + LETTER_WIDTH * Math.max(4, ...ups.flatMap((up) => up?.ticks.map(({ label }) => label.length) ?? []));
  const topOf = (index: number): number => TOP + HEADING + index * (HEADING + PANEL + GAP);
  const bottom = topOf(envelopes.length - 1) + PANEL;
  const [width, height] = [left + SVG_COLUMNS + RIGHT, bottom + BOTTOM];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<g transform="translate(${left + 0.5} 0.5)">`,
    text(0, 22, title, ' font-size="15"'),
    ...envelopes.flatMap((envelope, index) =>
      panel(envelope, ups[index], across, topOf(index), COLOURS[index % COLOURS.length]),
    ),
    ...across.ticks.map(({ place, label }) => text(place, bottom + 16, label, ' text-anchor="middle"')),
    text(SVG_COLUMNS / 2, bottom + 34, acrossLabel, ' text-anchor="middle"'),
    '</g>',
    '</svg>\n',
  ].join('\n');
}
