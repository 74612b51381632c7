import type { Complex, Samples, SampleType, WindowOperator, WritableSamples } from './names.js';

/** A parameter that a CONST, or one element of a CARRAY, supplies. */
export interface Reference<T> {
  field: string;
  index?: number;
  /** Its present value, if the field exists. Ignored when adding or altering. */
  value?: T;
}

/** A literal, or a reference to a scalar field. */
export type Parameter<T = number> = T | Reference<T>;

export interface Term {
  input: string;
  scale: Parameter<number | Complex>;
  offset: Parameter<number | Complex>;
}

type Members =
  | { type: 'RAW'; dataType: SampleType; samplesPerFrame: Parameter }
  | { type: 'LINCOM'; terms: Term[] }
  | { type: 'LINTERP'; input: string; table: string }
  | { type: 'BIT' | 'SBIT'; input: string; firstBit: Parameter; bits: Parameter }
  | { type: 'MULTIPLY' | 'DIVIDE'; inputs: [string, string] }
  | { type: 'RECIP'; input: string; dividend: Parameter<number | Complex> }
  | { type: 'PHASE'; input: string; shift: Parameter }
  | { type: 'POLYNOM'; input: string; coefficients: Parameter<number | Complex>[] }
  | { type: 'WINDOW'; input: string; check: string; operator: WindowOperator; threshold: Parameter<number | bigint> }
  | { type: 'MPLEX'; input: string; counter: string; countValue: Parameter; period: Parameter }
  | { type: 'INDIR' | 'SINDIR'; input: string; array: string }
  | { type: 'CONST'; dataType: SampleType; value: number | bigint | Complex }
  | { type: 'STRING'; value: string }
  | { type: 'SARRAY'; values: string[] };

/** A field's definition, told apart by `type`. A metafield's name is `parent/child`. */
export type Entry = { name: string; fragment: number; hidden: boolean } & (
  Members | { type: 'CARRAY'; dataType: SampleType; values: Samples } | { type: 'INDEX' }
);

/** A field to add. */
export type NewEntry = { name: string; fragment?: number; hidden?: boolean } & (
  Members | { type: 'CARRAY'; dataType: SampleType; values: WritableSamples }
);

type Without<Member extends string, E = NewEntry> =
  E extends Record<Member, unknown> ? Omit<E, Member> & Partial<Pick<E, Member>> : never;

/** A field to add, without what a format line may leave out too: `bits` is then 1, and `period` 0 for unknown. */
export type ShortEntry = Without<'bits'> | Without<'period'>;

type Changes<E> = E extends NewEntry ? Partial<Omit<E, 'name' | 'fragment'>> : never;

/** The members of an entry to change. */
export type EntryChanges = Changes<NewEntry>;
