// Sets CONST, CARRAY, STRING and SARRAY fields.
import * as gd from '../../c/index.js';
import { checkOptions, requireString } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { FIELD_TYPES, type FieldType, SAMPLE_TYPES, type SampleType, type WritableSamples } from '../basics/names.js';
import { dataTypeOf, type Definition, definitionOf, type Part } from '../format/definition.js';
import { boundsOf } from '../format/scalars.js';
import type { Session } from '../session/session.js';
import { Edit } from './edit.js';
import { numberParts, toStrings, toValues } from './values.js';

/** A value for `set`: a number for a CONST, samples for a CARRAY, a string for a STRING, or strings for an SARRAY. */
export type ScalarValue = number | bigint | string | WritableSamples | readonly string[];

/** The options of `set`. */
export interface SetOptions {
  /** Set only the elements from here on. Without it, the value must fill the whole field. */
  start?: number;
  /** What a typed array holds, as for `write`. */
  type?: SampleType;
}

function partsFor(session: Session, was: Definition, value: ScalarValue, chosen: SampleType | undefined): Part[] {
  if (was.type === 'STRING' || was.type === 'SARRAY') return toStrings(value).map((text) => ({ text }));
  const declared = SAMPLE_TYPES[dataTypeOf(was)];
  return numberParts(session, toValues(value, declared, chosen), declared);
}

export function setScalar(edit: Edit, field: string, value: ScalarValue, options: SetOptions): void {
  const { session } = edit;
  checkOptions(options, { start: 'count', type: 'any' });
  requireString(field, 'the field');
  // A suffix is not found here: GetData cannot write one part of a number.
  const was = definitionOf(session, session.run((D) => gd.gd_entry(D, field))?.field as string);
  if (!(FIELD_TYPES[was.type as FieldType] & gd.GD_SCALAR_ENTRY_BIT)) {
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, `${field} is a vector field: use write()`);
  }
  const given = partsFor(session, was, value, options.type);
  const [start, rest] = boundsOf(session, field, { start: options.start });
  if (options.start === undefined ? given.length !== rest : given.length > rest) {
    const problem = `${field} has ${start + rest} elements, but ${given.length} were given from element ${start}`;
    throw new GetDataError(gd.GD_E_BOUNDS, `${problem}; pass start to set a part, or alter its length`);
  }
  const first = was.parts.length - rest;
  const parts = [...was.parts.slice(0, first), ...given, ...was.parts.slice(first + given.length)];
  edit.redefine(was, { ...was, parts });
}
