// How the panels and the range change when the user asks.
import type { Axis, CatalogField, Panel, Range } from '../common/protocol.js';
import { panelFor, type View } from '../common/view.js';
import type { Use } from './details.js';

/** The range that a view covers now. */
export function rangeOf({ range, last }: View, { from, to, frameLength }: Axis): Range {
  if (last !== undefined) return { from: to - Math.max(last, Math.abs(to) * FINEST), to };
  return range ?? { from, to: to > from ? to : from + frameLength };
}

/** A narrower range than this share of its positions could not be divided into pixels by doubles. */
const FINEST = 2 ** -42;

/** Keeps a range wide enough to show two samples at the fastest rate, and within the run. Unset means the whole run. */
export function confined({ from, to }: Range, axis: Axis, samplesPerFrame: number): Range | undefined {
  const width = Math.max(to - from, (2 * axis.frameLength) / samplesPerFrame, Math.abs(to) * FINEST);
  if (width >= (axis.to - axis.from) * (1 - 1e-9)) return undefined;
  const start = Math.min(Math.max((from + to - width) / 2, axis.from), axis.to - width);
  // Fewer digits make a shorter address.
  const rounded = (position: number): number =>
    Number(position.toFixed(Math.min(Math.max(Math.ceil(4 - Math.log10(width)), 0), 100)));
  return { from: rounded(start), to: rounded(start + width) };
}

/** A complex field that is to go across is drawn against itself, as a loop. Gives the panels, and the one to select. */
export function withField(
  panels: readonly Panel[],
  selected: number,
  field: CatalogField,
  use: Exclude<Use, 'clock'>,
): [Panel[], selected: number] {
  const own = panelFor(field);
  const { fields } = own;
  const isComplex = fields.length > 1;
  const target = panels[selected];
  if (use === 'overlay')
    return [panels.with(selected, { ...target, fields: [...new Set([...target.fields, ...fields])] }), selected];
  if (use === 'across' && !isComplex) return [panels.with(selected, { ...target, across: field.name }), selected];
  const added = use === 'across' ? { fields: [fields[1]], across: fields[0] } : own;
  const existing = panels.findIndex((panel) => JSON.stringify(panel) === JSON.stringify(added));
  return existing >= 0 ? [[...panels], existing] : [[...panels, added], panels.length];
}

/** With no field, the panel goes back to the axis. One with no curves left goes away. */
export function withoutField(panels: readonly Panel[], index: number, field: string | undefined): Panel[] {
  const { fields, across } = panels[index];
  const changed = field === undefined ? { fields } : { fields: fields.filter((one) => one !== field), across };
  return changed.fields.length > 0 ? panels.with(index, changed) : panels.toSpliced(index, 1);
}
