// Finds fields by what the user has typed so far.
import { matcher } from '../../text/patterns.js';
import type { CatalogField } from '../common/protocol.js';

const textsOf = ({ name, units, quantity }: CatalogField): string[] => [name, units ?? '', quantity ?? ''];

/** Each word must be in the name, the units or the quantity, or else be the field's type or "broken". */
export function search(fields: readonly CatalogField[], typed: string): readonly CatalogField[] {
  const whole = typed.trim().toLowerCase();
  if (whole === '') return fields;
  const tests = whole.split(/\s+/).map((word) => {
    const pattern = matcher(word);
    return (field: CatalogField): boolean =>
      textsOf(field).some((text) => pattern.test(text)) ||
      word === field.type?.toLowerCase() ||
      (word === 'broken' && field.problem !== undefined);
  });
  const ranked: CatalogField[][] = [[], [], [], []];
  for (const field of fields) {
    if (!tests.every((test) => test(field))) continue;
    const [name, units, quantity] = textsOf(field).map((text) => text.toLowerCase());
    const merits = [name === whole, units === whole || quantity === whole, name.startsWith(whole), true];
    ranked[merits.indexOf(true)].push(field);
  }
  return ranked.flat();
}
