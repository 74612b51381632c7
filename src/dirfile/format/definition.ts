// What an entry's format line means, in a form that loses nothing and can be compared.
import * as gd from '../../c/index.js';
import { requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import {
  FIELD_TYPES,
  type FieldType,
  nameOf,
  SAMPLE_TYPES,
  type SampleType,
  WINDOW_OPERATORS,
} from '../basics/names.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import type { RecordValue } from '../handle/records.js';
import { spellDoubles } from './literals.js';

/** A field code, in full. That of a scalar parameter has an index, which is `null` if no `<n>` is to be written. */
export interface CodePart {
  code: string;
  index?: number | null;
}

/** One token after the entry's type. A `word` is a number, a data type or an operator, as it is written. */
export type Part = CodePart | { text: string } | { word: string };

export interface Definition {
  name: string;
  type: FieldType | 'ALIAS';
  fragment: number;
  hidden: boolean;
  parts: Part[];
  /** The name of a RAW field's file, without its suffix. An edit leaves it out where any will do. */
  file?: string;
}

export const typeWord = (type: number): Part => ({ word: String(nameOf(SAMPLE_TYPES, type)).toUpperCase() });

/** The data type of a RAW, CONST or CARRAY. */
export function dataTypeOf({ parts: [first] }: Definition): SampleType {
  return (first as { word: string }).word.toLowerCase() as SampleType;
}

/** The parent of a metafield, and the name that it has there. */
export function splitName(name: string): { parent?: string; own: string } {
  const slash = name.indexOf('/');
  return slash < 0 ? { own: name } : { parent: name.slice(0, slash), own: name.slice(slash + 1) };
}

/** Reads a record of native/corrections/format/descriptions.c. */
export function definitionIn([name, fragment, hidden, type, ...values]: RecordValue[]): Definition {
  const definition: Definition = {
    name: name.text,
    type: nameOf(FIELD_TYPES, Number(type.text)) ?? 'ALIAS',
    fragment: Number(fragment.text),
    hidden: hidden.text === '1',
    parts: [],
  };
  const { parts } = definition;
  values.forEach(({ kind, text }, at) => {
    if (kind === 'f') definition.file = text;
    else if (kind === 'c') parts.push({ code: text });
    else if (kind === 's') parts.push({ code: text, index: Number(values[at + 1].text) || null });
    else if (kind === 't') parts.push({ text });
    else if (kind === 'i') parts.push({ word: text });
    else if (kind === 'd') parts.push({ word: spellDoubles(Buffer.from(text, 'hex')) });
    else if (kind === 'y') parts.push(typeWord(Number(text)));
    else if (kind === 'o') parts.push({ word: nameOf(WINDOW_OPERATORS, Number(text)) as string });
  });
  return definition;
}

export function isSamePart(a: Part | undefined, b: Part | undefined): boolean {
  if (!a || !b) return false;
  if ('word' in a) return 'word' in b && a.word === b.word;
  if ('text' in a) return 'text' in b && a.text === b.text;
  return 'code' in b && a.code === b.code && (a.index ?? 0) === (b.index ?? 0);
}

function show(part: Part | undefined): string {
  if (!part) return 'nothing';
  if ('word' in part) return part.word;
  return 'text' in part ? JSON.stringify(part.text) : part.code + (part.index ? `<${part.index}>` : '');
}

/** How the line that was parsed differs from what was meant; `undefined` if it does not. */
export function lineDifference(meant: Definition, parsed: Definition): string | undefined {
  if (parsed.name !== meant.name) return `${meant.name} would be called ${parsed.name}`;
  if (parsed.type !== meant.type) return `${meant.name} would be a ${parsed.type}`;
  if (meant.file !== undefined && parsed.file !== meant.file) return `${meant.name} would have the file ${parsed.file}`;
  for (let at = 0; at < Math.max(meant.parts.length, parsed.parts.length); at++) {
    if (isSamePart(meant.parts[at], parsed.parts[at])) continue;
    return `in ${meant.name}, ${show(meant.parts[at])} would read back as ${show(parsed.parts[at])}`;
  }
  return undefined;
}

/** The entry with exactly this name; an alias is not followed. With `values`, scalar parameters are replaced by their values. */
export function findDefinition(handle: Handle, name: string, values = false): Definition | undefined {
  return own.gdw_describe_entry(handle.D, name, values).all().map(definitionIn)[0];
}

export function definitionOf(handle: Handle, name: string): Definition {
  requireString(name, 'the field');
  const definition = findDefinition(handle, name);
  if (!definition) throw new GetDataError(gd.GD_E_BAD_CODE, `Field not found: ${name}`);
  return definition;
}

export function allDefinitions(handle: Handle, type: number = gd.GD_NO_ENTRY): Definition[] {
  return own.gdw_describe_entries(handle.D, type).all().map(definitionIn);
}

/** The entry, and then its metafields. */
export function familyOf(handle: Handle, head: Definition): Definition[] {
  if (head.type === 'ALIAS' || head.name.includes('/')) return [head];
  const listed = (type: number): string[] =>
    handle.run((D) => gd.gd_entry_list(D, head.name, type, gd.GD_ENTRIES_HIDDEN)) ?? [];
  // An alias that leads nowhere is not among "all".
  const children = [...new Set([...listed(gd.GD_ALL_ENTRIES), ...listed(gd.GD_ALIAS_ENTRIES)])];
  return [head, ...children.map((child) => definitionOf(handle, `${head.name}/${child}`))];
}
