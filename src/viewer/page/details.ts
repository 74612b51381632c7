// All that is known of one field, and the ways to draw it.
import type { CatalogField, Details, Latest } from '../common/protocol.js';
import { button, type Child, count, element } from './dom.js';

/** A new panel, another curve in the selected panel, what that panel is drawn against, or the clock. */
export type Use = 'plot' | 'overlay' | 'across' | 'clock';

export const canDraw = ({ type, samplesPerFrame, dataType, problem }: CatalogField): boolean =>
  problem === undefined && (samplesPerFrame !== undefined || type === 'CARRAY') && dataType !== 'string';

/** `frameLength` is in seconds, if that is known. */
export function rateText({ samplesPerFrame }: CatalogField, frameLength?: number): string | undefined {
  if (samplesPerFrame === undefined) return undefined;
  const hertz = frameLength ? ` (${Number((samplesPerFrame / frameLength).toPrecision(3))} Hz)` : '';
  return `${samplesPerFrame.toLocaleString('en')} a frame${hertz}`;
}

const USES: [Use, label: string, title: string][] = [
  ['plot', 'Plot', 'Draw it in a new panel (Enter)'],
  ['overlay', 'Overlay', 'Add it to the selected panel (Shift+Enter)'],
  ['across', 'As x', 'Draw the selected panel against it (Alt+Enter)'],
  ['clock', 'As clock', 'Put it along the bottom'],
];

export function detailsOf(
  field: CatalogField,
  { definition, values, length = 0 }: Details,
  { problem = field.problem }: Latest,
  uses: readonly Use[],
  onUse: (use: Use) => void,
): Child[] {
  const facts = [field.type, field.dataType, rateText(field), field.quantity, field.units && `in ${field.units}`];
  const lines = definition.map(({ depth, name, type, formula }) => {
    const line = element('li', {}, element('b', {}, name), ' ', type && element('small', {}, type), ' ', formula);
    line.style.marginLeft = `${Math.min(depth, 8) * 12}px`;
    return line;
  });
  const buttons = USES.filter(([use]) => uses.includes(use)).map(([use, ...texts]) =>
    button(...texts, () => onUse(use)),
  );
  const isArray = values !== undefined && length > 1;
  return [
    element('h2', {}, field.name),
    element('p.facts', {}, facts.filter(Boolean).join(' · ')),
    problem !== undefined && element('p.problem', {}, problem),
    buttons.length > 0 && element('div.uses', {}, ...buttons),
    lines.length > 0 && !isArray && element('ul.definition', { ariaLabel: 'Definition' }, ...lines),
    isArray && element('ol.values', { start: 0 }, ...values.map((value) => element('li', {}, value))),
    isArray &&
      length > values.length &&
      element('p.facts', {}, `And ${count(length - values.length, 'more element')}.`),
  ];
}
