// A page with a small picture of every field, from describe() and envelope(): node examples/dashboard.mjs scan > scan.html
import { Dirfile } from 'getdata-wasm';

const [WIDTH, HEIGHT] = [400, 40];
const dirfile = Dirfile.open(process.argv[2] ?? 'scan');
const { path, frames, fields } = dirfile.describe();
const drawn = fields.filter(({ samplesPerFrame, dataType }) => samplesPerFrame && /int|float/.test(dataType));
const { min, max } = dirfile.envelope(
  drawn.map(({ name }) => name),
  { points: WIDTH },
);
dirfile.close();

/** @type {(text: string) => string} */
const escaped = (text) => text.replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** @type {(field: import('getdata-wasm').FieldDescription) => string} */
function cellsOf({ name, units = '', problem, values }) {
  if (!Object.hasOwn(min, name)) return `<td colspan="2">${escaped(problem ?? values?.join(', ') ?? '')}`;
  const numbers = [...min[name], ...max[name]].filter(Number.isFinite);
  if (numbers.length === 0) return '<td colspan="2">no numbers';
  const [least, greatest] = [Math.min(...numbers), Math.max(...numbers)];
  const y = (value) => (HEIGHT * (greatest - value)) / (greatest - least || 1);
  // A bar from each point's least to its greatest sample hides no spike, and leaves a gap for NaN.
  const bars = [...min[name].keys()]
    .filter((x) => Number.isFinite(min[name][x] + max[name][x]))
    .map((x) => `M${x} ${y(min[name][x]).toFixed(1)}V${y(max[name][x]).toFixed(1)}`);
  const picture = `<path d="${bars.join('')}" stroke="steelblue" stroke-linecap="square"/>`;
  const range = [least, greatest].map((value) => Number(value.toPrecision(6))).join(' to ');
  return `<td>${range} ${escaped(units)}<td><svg width="${WIDTH}" height="${HEIGHT}">${picture}</svg>`;
}

console.log(`<!doctype html><meta charset="utf-8"><h1>${escaped(path)}: ${frames} frames</h1><table>`);
for (const field of fields) console.log(`<tr><th>${escaped(field.name)}${cellsOf(field)}`);
console.log('</table>');
