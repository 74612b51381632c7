import { forMarkup } from '../../text/escaping.js';
import { squared } from '../../viewer/common/binning.js';
import { labelOf } from '../../viewer/common/clocks.js';
import type { Curve, Picture } from './picture.js';
import { acrossScale, type Scale, strokesOf, upScale } from './scale.js';

export const SVG_COLUMNS = 800;
const [TOP, HEADING, GAP, BOTTOM, RIGHT, LINE] = [36, 22, 14, 42, 40, 14];
const LETTER_WIDTH = 7;
const COLOURS = ['#1f63a8', '#c2491d', '#2a7f45', '#7b4ba8'];

const at = (place: number): string => String(Math.round(place * 10) / 10);

const text = (x: number, y: number, words: string, attributes = ''): string =>
  `<text x="${at(x)}" y="${at(y)}"${attributes}>${forMarkup(words)}</text>`;

/** One field against another has a shape, which a low panel would flatten. */
const heightOf = ({ across }: Picture): number => (across ? 400 : 150);

function panel(picture: Picture, curve: Curve, up: Scale | undefined, across: Scale, colour: string): string[] {
  const height = heightOf(picture);
  const grid = [
    ...across.ticks.map(({ position }) => `M${at(across.place(position))} 0V${height}`),
    ...(up?.ticks ?? []).map(({ position }) => `M0 ${at(up?.place(position) ?? 0)}H${SVG_COLUMNS - 1}`),
  ];
  const resets = picture.axis.resets.map((reset) => `M${at(across.place(reset.at))} 0V${height}`);
  const corner = ([x, y]: number[]): string => `${Math.round(across.place(x))} ${at(up?.place(y) ?? 0)}`;
  // A line of a single point is visible only because its cap is round.
  const strokes = strokesOf(picture, curve).map((stroke) => `M${stroke.map(corner).join('L')}h0`);
  return [
    text(0, -6, labelOf(curve.field), ` fill="${colour}" font-weight="bold"`),
    `<path d="${grid.join('')}" stroke="#e4e4e4"/>`,
    ...(resets.length > 0 ? [`<path d="${resets.join('')}" stroke="#9a5b00" stroke-dasharray="4"/>`] : []),
    `<rect width="${SVG_COLUMNS - 1}" height="${height}" fill="none" stroke="#888"/>`,
    ...(up?.ticks.map(({ position, label }) => text(-6, up.place(position) + 4, label, ' text-anchor="end"')) ?? []),
    up
      ? `<path d="${strokes.join('')}" fill="none" stroke="${colour}" stroke-width="1.2" stroke-linejoin="round" stroke-linecap="round"/>`
      : text(SVG_COLUMNS / 2, height / 2 + 4, 'no finite values', ' text-anchor="middle"'),
  ];
}

/** Widens the axis of a single loop whose two fields have the same units, so that a circle looks like one. */
function roundFor(picture: Picture, up: Scale | undefined): Picture {
  const { axis, across, curves } = picture;
  if (!across || !up || curves.length > 1 || curves[0].field.units !== across.units) return picture;
  const [[from, to]] = squared([axis.from, axis.to], up.values, (SVG_COLUMNS - 1) / heightOf(picture));
  return { ...picture, axis: { ...axis, from, to } };
}

export function drawSvg(picture: Picture): string {
  const { title, axis, curves } = picture;
  const ups = curves.map((curve) => upScale(picture, curve, [heightOf(picture), 0], 4));
  const across = acrossScale(roundFor(picture, ups[0]), [0, SVG_COLUMNS - 1], 6);
  const left =
    20 + LETTER_WIDTH * Math.max(4, ...ups.flatMap((up) => up?.ticks.map(({ label }) => label.length) ?? []));
  const topOf = (index: number): number => TOP + HEADING + index * (HEADING + heightOf(picture) + GAP);
  const bottom = topOf(curves.length - 1) + heightOf(picture);
  const dayLine = across.ticks.some(({ day }) => day) ? LINE : 0;
  const [width, height] = [left + SVG_COLUMNS + RIGHT, bottom + dayLine + BOTTOM];
  const centred = (x: number, y: number, words: string): string => text(x, bottom + y, words, ' text-anchor="middle"');
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<g transform="translate(${left + 0.5} 0.5)">`,
    text(0, 22, title, ' font-size="15"'),
    ...curves.flatMap((curve, index) => [
      `<g transform="translate(0 ${topOf(index)})">`,
      ...panel(picture, curve, ups[index], across, COLOURS[index % COLOURS.length]),
      '</g>',
    ]),
    ...across.ticks.flatMap(({ position, label, day }) =>
      [label, day ?? []].flat().map((words, line) => centred(across.place(position), 16 + line * LINE, words)),
    ),
    centred(SVG_COLUMNS / 2, 34 + dayLine, axis.label),
    '</g>',
    '</svg>\n',
  ].join('\n');
}
