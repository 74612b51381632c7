// What a page shows, and how its address spells that.
import { type CatalogField, LIMITS, type Panel, type Range } from './protocol.js';

export interface View {
  panels: Panel[];
  /** The clock along the bottom. '' is frame numbers. If it is unset, the server chooses. */
  clock?: string;
  /** The view is either a fixed range, or follows the last so many seconds or frames, or else is the whole run. */
  range?: Range;
  last?: number;
}

export const fieldsOf = ({ panels }: View): string[] => [
  ...new Set(panels.flatMap(({ fields, across }) => (across === undefined ? fields : [...fields, across]))),
];

/** A complex field is drawn as its two parts, and a CARRAY by the numbers of its elements. */
export function panelFor({ name, type, dataType }: CatalogField): Panel {
  const fields = dataType?.startsWith('complex') ? [`${name}.r`, `${name}.i`] : [name];
  return type === 'CARRAY' ? { fields, across: 'INDEX' } : { fields };
}

/** `panel` starts a panel, and each `and` or `x` belongs to the panel before it. */
export function hashOf({ panels, clock, range, last }: View): string {
  const words = new URLSearchParams();
  for (const { fields, across } of panels) {
    fields.forEach((field, at) => words.append(at === 0 ? 'panel' : 'and', field));
    if (across !== undefined) words.append('x', across);
  }
  for (const [name, value] of Object.entries({ clock, ...range, last }))
    if (value !== undefined) words.append(name, String(value));
  return words.size > 0 ? `#${words}` : '';
}

/** An address may have been typed or cut, so whatever makes no sense is left out. */
export function viewOf(hash: string): View {
  const words = new URLSearchParams(hash.replace(/^#/, ''));
  const panels: Panel[] = [];
  let count = 0;
  for (const [name, field] of words) {
    const panel = panels.at(-1);
    if (!field || !['panel', 'and', 'x'].includes(name) || ++count > LIMITS.fields) continue;
    if (name === 'panel') panels.push({ fields: [field] });
    else if (panel && name === 'x') panel.across = field;
    else if (panel && !panel.fields.includes(field)) panel.fields.push(field);
  }
  const [from, to, last] = ['from', 'to', 'last'].map((name) => Number(words.get(name) || NaN));
  const view = { panels, clock: words.get('clock') ?? undefined };
  if (last > 0 && last < Infinity) return { ...view, last };
  return from < to && to - from < Infinity ? { ...view, range: { from, to } } : view;
}

const SECONDS_IN = { ms: 1e-3, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };

/** The seconds in a duration such as 90s or 2h, if the text is one. */
export function secondsIn(text: string): number | undefined {
  const [, count, unit] = /^(\d+\.?\d*|\.\d+) ?(ms|s|m|min|h|d)$/.exec(text) ?? [];
  return Number(count) > 0 ? Number(count) * SECONDS_IN[unit as keyof typeof SECONDS_IN] : undefined;
}

export function durationText(seconds: number): string {
  const unit = (['d', 'h', 'min', 's'] as const).find((name) => seconds >= (name === 's' ? 1 : 2) * SECONDS_IN[name]);
  return `${Number((seconds / SECONDS_IN[unit ?? 'ms']).toPrecision(3))} ${unit ?? 'ms'}`;
}
