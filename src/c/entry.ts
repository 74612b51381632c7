import type {
  GD_BIT_ENTRY,
  GD_CARRAY_ENTRY,
  GD_CONST_ENTRY,
  GD_DIVIDE_ENTRY,
  GD_INDEX_ENTRY,
  GD_INDIR_ENTRY,
  GD_LINCOM_ENTRY,
  GD_LINTERP_ENTRY,
  GD_MPLEX_ENTRY,
  GD_MULTIPLY_ENTRY,
  GD_PHASE_ENTRY,
  GD_POLYNOM_ENTRY,
  GD_RAW_ENTRY,
  GD_RECIP_ENTRY,
  GD_SARRAY_ENTRY,
  GD_SBIT_ENTRY,
  GD_SINDIR_ENTRY,
  GD_STRING_ENTRY,
  GD_WINDOW_ENTRY,
} from './constants.js';
import type { gd_triplet_t } from './types.js';

/** The members that every entry has. */
interface CommonMembers<Type> {
  /** The field's name. */
  field: string;
  /** What kind of field it is, such as `GD_RAW_ENTRY`. */
  field_type: Type;
  /** The fragment that defines the field. */
  fragment_index: number;
  /** Any of `GD_EN_HIDDEN`, `GD_EN_CALC` and `GD_EN_COMPSCAL`. */
  flags: number;
}

/** The members of a field that is computed from other fields. */
interface DerivedMembers<Type> extends CommonMembers<Type> {
  /** The field codes of its inputs. */
  in_fields: string[];
}

/** The members of a field whose numeric parameters may be taken from a CONST or a CARRAY. */
interface ScalarParameters {
  /**
   * For each parameter, the name of the field that gives it, or `null` if it is a plain number. A LINCOM's factors
   * start at index 0, and its offsets at `GD_MAX_LINCOM`.
   */
  scalar: (string | null)[];
  /** For each parameter, the index into the CARRAY that gives it, or -1. */
  scalar_ind: number[];
}

/** A field's definition, as in C. Test `field_type` to learn which other members it has. */
export type gd_entry_t =
  | (CommonMembers<typeof GD_RAW_ENTRY> &
      ScalarParameters & {
        /** The number of samples in each frame. */
        spf: number;
        /** The type in which the samples are stored. */
        data_type: number;
      })
  | (DerivedMembers<typeof GD_LINCOM_ENTRY> &
      ScalarParameters & {
        /** The number of terms. */
        n_fields: number;
        /** The factor of each term. */
        m: number[];
        /** The offset of each term. */
        b: number[];
        /** The factors as complex numbers: the real and then the imaginary part of each. */
        cm: number[];
        /** The offsets as complex numbers, in the same form. */
        cb: number[];
      })
  | (DerivedMembers<typeof GD_LINTERP_ENTRY> & {
      /** The path of the lookup table, as the format file gives it. */
      table: string;
    })
  | (DerivedMembers<typeof GD_BIT_ENTRY | typeof GD_SBIT_ENTRY> &
      ScalarParameters & {
        /** The lowest bit that is taken, where 0 is the least significant. */
        bitnum: number;
        /** How many bits are taken. */
        numbits: number;
      })
  | DerivedMembers<typeof GD_MULTIPLY_ENTRY | typeof GD_DIVIDE_ENTRY | typeof GD_INDIR_ENTRY | typeof GD_SINDIR_ENTRY>
  | (DerivedMembers<typeof GD_PHASE_ENTRY> &
      ScalarParameters & {
        /** Sample `n` of the field is sample `n + shift` of its input. */
        shift: number;
      })
  | (DerivedMembers<typeof GD_POLYNOM_ENTRY> &
      ScalarParameters & {
        /** The highest power. */
        poly_ord: number;
        /** The coefficients, from the constant term up. */
        a: number[];
        /** The coefficients as complex numbers: the real and then the imaginary part of each. */
        ca: number[];
      })
  | (DerivedMembers<typeof GD_RECIP_ENTRY> &
      ScalarParameters & {
        /** The number that is divided by each sample of the input. */
        dividend: number;
        /** The dividend as `[real, imaginary]`. */
        cdividend: number[];
      })
  | (DerivedMembers<typeof GD_WINDOW_ENTRY> &
      ScalarParameters & {
        /** The test that the second input must pass: one of the `GD_WINDOP_` operators. */
        windop: number;
        /** What the second input is compared with. */
        threshold: gd_triplet_t;
      })
  | (DerivedMembers<typeof GD_MPLEX_ENTRY> &
      ScalarParameters & {
        /** The value of the second input that selects this channel. */
        count_val: number;
        /** The usual number of samples between two such values, or 0 if that is not known. */
        period: number;
      })
  | (CommonMembers<typeof GD_CONST_ENTRY> & {
      /** The type in which the value is stored. */
      const_type: number;
    })
  | (CommonMembers<typeof GD_CARRAY_ENTRY> & {
      /** The type in which the values are stored. */
      const_type: number;
      /** The number of elements. */
      array_len: number;
    })
  | (CommonMembers<typeof GD_SARRAY_ENTRY> & {
      /** The number of strings. */
      array_len: number;
    })
  | CommonMembers<typeof GD_STRING_ENTRY | typeof GD_INDEX_ENTRY>;

/** Makes every member but `field_type` optional, in each kind of entry. */
type PartialEntry<E> = E extends gd_entry_t ? Pick<E, 'field_type'> & Partial<E> : never;

/** An entry to add or alter. A member that is left out is 0 or `NULL`, as in a C struct that was filled with zeros. */
export type gd_entry_input_t = PartialEntry<gd_entry_t>;
