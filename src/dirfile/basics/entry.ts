import type { Complex, Samples, SampleType, WindowOperator, WritableSamples } from './names.js';

/** A parameter that a CONST, or one element of a CARRAY, supplies. */
export interface Reference<T> {
  /** The CONST or CARRAY. */
  field: string;
  /** The element of a CARRAY. Default: 0. */
  index?: number;
  /** Its present value, if the field exists. Ignored when adding or altering. */
  value?: T;
}

/** A literal, or a reference to a scalar field. */
export type Parameter<T = number> = T | Reference<T>;

/** One term of a LINCOM: `scale * input + offset`. */
export interface Term {
  /** The input field. */
  input: string;
  /** What the input is multiplied by. */
  scale: Parameter<number | Complex>;
  /** What is then added. */
  offset: Parameter<number | Complex>;
}

/** What every definition has. */
type OfType<Type> = {
  /** The kind of field, which decides what other members there are. */
  type: Type;
};

/** What a field that is computed from another has. */
type WithInput<Type> = OfType<Type> & {
  /** The field that it is computed from. */
  input: string;
};

/** What a field that stores numbers has. */
type WithDataType<Type> = OfType<Type> & {
  /** The type in which they are stored. */
  dataType: SampleType;
};

/** The members of each kind of field. `Numbers` is how a CARRAY's values are given. */
type EntryMembers<Numbers> =
  | (WithDataType<'RAW'> & {
      /** How many samples each frame has. */
      samplesPerFrame: Parameter;
    })
  | (OfType<'LINCOM'> & {
      /** The one to three terms that are added up. */
      terms: Term[];
    })
  | (WithInput<'LINTERP'> & {
      /** The lookup table's path, relative to the fragment's directory. */
      table: string;
    })
  | (WithInput<'BIT' | 'SBIT'> & {
      /** The lowest of the input's bits to take, from 0. */
      firstBit: Parameter;
      /** How many bits to take. An SBIT reads them as a signed number. */
      bits: Parameter;
    })
  | (OfType<'MULTIPLY' | 'DIVIDE'> & {
      /** The two factors, or the dividend and divisor. */
      inputs: [string, string];
    })
  | (WithInput<'RECIP'> & {
      /** What is divided by the input. */
      dividend: Parameter<number | Complex>;
    })
  | (WithInput<'PHASE'> & {
      /** Sample n is the input's sample n + `shift`. */
      shift: Parameter;
    })
  | (WithInput<'POLYNOM'> & {
      /** Two to six, the constant first. */
      coefficients: Parameter<number | Complex>[];
    })
  | (WithInput<'WINDOW'> & {
      /** The field that is tested. The input shows only where the test passes. */
      check: string;
      /** The test. */
      operator: WindowOperator;
      /** What `check` is compared with. */
      threshold: Parameter<number | bigint>;
    })
  | (WithInput<'MPLEX'> & {
      /** The field that says which channel each of the input's samples belongs to. */
      counter: string;
      /** The counter's value for this channel. */
      countValue: Parameter;
      /** The number of samples between two of this channel's, or 0 if that is unknown. */
      period: Parameter;
    })
  | (WithInput<'INDIR' | 'SINDIR'> & {
      /** The CARRAY or SARRAY into which the input is an index. */
      array: string;
    })
  | (WithDataType<'CONST'> & {
      /** The number. */
      value: number | bigint | Complex;
    })
  | (WithDataType<'CARRAY'> & {
      /** The numbers. */
      values: Numbers;
    })
  | (OfType<'STRING'> & {
      /** The string. */
      value: string;
    })
  | (OfType<'SARRAY'> & {
      /** The strings. */
      values: string[];
    });

/** The members that do not depend on the kind of field. */
type EntryName = {
  /** The field's name. A metafield's is `parent/child`. */
  name: string;
  /** The index of the fragment that defines it. */
  fragment: number;
  /** Whether `fields()` leaves it out. */
  hidden: boolean;
};

/** A field's definition. Test `type` to learn which other members it has. */
export type Entry = EntryName & (EntryMembers<Samples> | OfType<'INDEX'>);

/** A field to add. By default it goes into fragment 0, and is not hidden. */
export type NewEntry = Pick<EntryName, 'name'> & Partial<Omit<EntryName, 'name'>> & EntryMembers<WritableSamples>;

/** The kinds of `NewEntry` that have `Member`, with that made optional. */
type Without<Member extends string, E = NewEntry> =
  E extends Record<Member, unknown> ? Omit<E, Member> & Partial<Pick<E, Member>> : never;

/** A field to add, without what a format line may leave out too: `bits` is then 1, and `period` 0 for unknown. */
export type ShortEntry = Without<'bits'> | Without<'period'>;

/** Each kind of entry, with all that `alter` can change made optional. */
type Changes<E> = E extends NewEntry ? Partial<Omit<E, 'name' | 'fragment'>> : never;

/** The members of an entry to change. */
export type EntryChanges = Changes<NewEntry>;
