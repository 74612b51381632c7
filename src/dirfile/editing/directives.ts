// Writes the directives for a fragment's settings, and for the reference field. Of several, the last one counts.
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { requireString } from '../basics/arguments.js';
import { ENCODINGS } from '../basics/encodings.js';
import { GetDataError } from '../basics/errors.js';
import { byteOrderWords, nameOf } from '../basics/names.js';
import { allDefinitions, definitionOf } from '../format/definition.js';
import type { Directive } from '../format/edited-format.js';
import { entryOf } from '../format/entries.js';
import { codeAt } from '../format/spelling.js';
import { requireNoOtherFile } from '../session/encoding-checks.js';
import { stemOf } from './data-paths.js';
import { type DirectiveValues, Edit } from './edit.js';

/**
 * An included fragment takes the settings in force at its /INCLUDE line. So a directive with an /INCLUDE after it
 * is left as it is, and is overruled by a new one at the end.
 */
export function setDirective(
  edit: Edit,
  fragment: number,
  keyword: string,
  needs: number,
  values: DirectiveValues,
): void {
  const last = edit.format.directivesOf(fragment, keyword).at(-1);
  const isFollowed = edit.format.directivesOf(fragment, 'INCLUDE').some(({ number }) => last && number > last.number);
  edit.writeDirective(last && !isFollowed ? last : fragment, keyword, needs, values);
}

export function setEncoding(edit: Edit, fragment: number, encoding: number): void {
  setDirective(edit, fragment, 'ENCODING', 6, () => [nameOf(ENCODINGS, encoding)]);
  edit.expected.setSettings(fragment, { encoding, encodingData: '' });
}

export function setByteOrder(edit: Edit, fragment: number, byteOrder: number): void {
  setDirective(edit, fragment, 'ENDIAN', byteOrder & gd.GD_ARM_ENDIAN ? 8 : 5, () => byteOrderWords(byteOrder));
  edit.expected.setSettings(fragment, { byteOrder });
}

/** Before a fragment gets data, writes into it the encoding and byte order that so far came from the options of `open`. */
export function stateOptions(edit: Edit, fragment: number): void {
  const { flags } = edit.session.settings;
  const { encoding, byteOrder } = edit.stateOf(fragment);
  const lacks = (keyword: string): boolean => edit.format.directivesOf(fragment, keyword).length === 0;
  if (flags & gd.GD_ENCODING && encoding === (flags & gd.GD_ENCODING) && lacks('ENCODING')) {
    for (const raw of allDefinitions(edit.session, gd.GD_RAW_ENTRY).filter((item) => item.fragment === fragment)) {
      requireNoOtherFile(edit.session, raw.name, toHostPath(stemOf(edit.session, raw)), encoding);
    }
    setEncoding(edit, fragment, encoding);
  }
  const isUsual = byteOrder === gd.GD_LITTLE_ENDIAN;
  if (flags & (gd.GD_BIG_ENDIAN | gd.GD_ARM_ENDIAN) && !isUsual && lacks('ENDIAN'))
    setByteOrder(edit, fragment, byteOrder);
}

/** Every /REFERENCE line, with the code that it names. */
export function referenceLines({ format, session }: Edit): { line: Directive; code: string }[] {
  return [...format.states.keys()]
    .flatMap((fragment) => format.directivesOf(fragment, 'REFERENCE'))
    .map((line) => ({ line, code: codeAt(session, line.context, 'code', format.valuesOf(line)[0]) }));
}

function nameReference(edit: Edit, fragment: number, name: string): void {
  setDirective(edit, fragment, 'REFERENCE', 6, (speller) => [speller.code('code', name)]);
  edit.reference = name;
  edit.referenceIsFixed = true;
  edit.needsParsing();
}

/** Keeps the reference field that an edit would otherwise have displaced. */
export function pinReference(edit: Edit, name: string): void {
  const rootIsProtected = edit.stateOf(0).protection & gd.GD_PROTECT_FORMAT;
  nameReference(edit, rootIsProtected ? definitionOf(edit.session, name).fragment : 0, name);
}

export function writeReference(edit: Edit, field: string): void {
  requireString(field, 'the reference');
  const { name, type } = entryOf(edit.session, field);
  if (type !== 'RAW')
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, `The reference field must be RAW, and ${field} is a ${type}`);
  nameReference(edit, 0, name);
}
