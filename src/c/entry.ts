import type * as gd from './constants.js';
import type { gd_triplet_t } from './types.js';

interface Common<Type> {
  field: string;
  field_type: Type;
  fragment_index: number;
  /** `GD_EN_HIDDEN`, `GD_EN_CALC`, and `GD_EN_COMPSCAL` when the complex parameters are the ones in force. */
  flags: number;
}

interface Derived<Type> extends Common<Type> {
  in_fields: string[];
}

/** For each parameter, in C's order: the CONST or CARRAY that gives it, or `null` for a literal. */
interface Scalars {
  scalar: (string | null)[];
  /** The element of a CARRAY; -1 otherwise. */
  scalar_ind: number[];
}

/** C's `gd_entry_t`, told apart by `field_type`. Complex parameters are interleaved. */
export type gd_entry_t =
  | (Common<typeof gd.GD_RAW_ENTRY> & Scalars & { spf: number; data_type: number })
  | (Derived<typeof gd.GD_LINCOM_ENTRY> &
      Scalars & { n_fields: number; m: number[]; b: number[]; cm: number[]; cb: number[] })
  | (Derived<typeof gd.GD_LINTERP_ENTRY> & { table: string })
  | (Derived<typeof gd.GD_BIT_ENTRY | typeof gd.GD_SBIT_ENTRY> & Scalars & { bitnum: number; numbits: number })
  | Derived<
      typeof gd.GD_MULTIPLY_ENTRY | typeof gd.GD_DIVIDE_ENTRY | typeof gd.GD_INDIR_ENTRY | typeof gd.GD_SINDIR_ENTRY
    >
  | (Derived<typeof gd.GD_PHASE_ENTRY> & Scalars & { shift: number })
  | (Derived<typeof gd.GD_POLYNOM_ENTRY> & Scalars & { poly_ord: number; a: number[]; ca: number[] })
  | (Derived<typeof gd.GD_RECIP_ENTRY> & Scalars & { dividend: number; cdividend: number[] })
  | (Derived<typeof gd.GD_WINDOW_ENTRY> & Scalars & { windop: number; threshold: gd_triplet_t })
  | (Derived<typeof gd.GD_MPLEX_ENTRY> & Scalars & { count_val: number; period: number })
  | (Common<typeof gd.GD_CONST_ENTRY> & { const_type: number })
  | (Common<typeof gd.GD_CARRAY_ENTRY> & { const_type: number; array_len: number })
  | (Common<typeof gd.GD_SARRAY_ENTRY> & { array_len: number })
  | Common<typeof gd.GD_STRING_ENTRY | typeof gd.GD_INDEX_ENTRY>;

type Zeroed<E> = E extends gd_entry_t ? Pick<E, 'field_type'> & Partial<E> : never;

/** An entry to add or alter. A member left out is zero or NULL, as after `memset`. */
export type gd_entry_input_t = Zeroed<gd_entry_t>;
