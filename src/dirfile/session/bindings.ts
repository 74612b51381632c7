// The functions of native/corrections. No other file names one by its symbol.
import type { WasmFunction } from '../../../wasm/types.js';
import { bind, type Parameter } from '../../c/marshal/bind.js';
import { dirfile, int, nullable, path, text } from '../../c/marshal/parameters.js';
import { nothing, number } from '../../c/marshal/results.js';
import { Instance } from '../../runtime/instance.js';

const flag: Parameter<boolean> = (value) => Number(value);
const truth = { take: Boolean };

/** For calls that scripts make most, or that have no dirfile: numbers and addresses go straight through. */
function direct<A extends number[]>(symbol: string): (instance: Instance) => (...values: A) => number {
  return (instance) => {
    const call: WasmFunction = instance.exported(symbol);
    return (...values) => {
      instance.enter();
      try {
        return call(...values) as number;
      } catch (error) {
        throw instance.crash(error);
      }
    };
  };
}

// Opening

/** Turns on every correction in the instance, for good. */
export const gdw_enable_corrections = direct<[]>('gdw_enable_corrections');

/** Forgets the last error, as each of GetData's own functions does first. */
export const gdw_clear_error = direct<[dirfile: number]>('gdw_clear_error');

/** Sets the path that path checks go by; a reopened dirfile is found through its old directory. */
export const gdw_set_path = bind('gdw_set_path', [dirfile, path], nothing);

/** The descriptor of the directory that holds a fragment and its data. */
export const gdw_directory_of = bind('gdw_directory_of', [dirfile, int], number);

// Samples

type Samples = [dirfile: number, field: number, first: number, count: number, type: number, buffer: number];

/** `gd_getdata` with no BigInt: the count read, or an error code. */
export const gdw_read_samples = direct<[...Samples, headroom: number]>('gdw_read_samples');

/** `gd_putdata` with no BigInt, at the end if `first` is negative: the count written, or an error code. */
export const gdw_write_samples = direct<Samples>('gdw_write_samples');

/** `gd_nframes` that leaves the reference field open: the count, or an error code. */
export const gdw_count_frames = direct<[dirfile: number]>('gdw_count_frames');

/** `gd_desync` as it is, for readers that poll. */
export const gd_desync = direct<[dirfile: number, flags: number]>('gd_desync');

/** Syncs or closes every data file, without the metadata that GetData would write first. */
export const gdw_flush_samples = bind('gdw_flush_samples', [dirfile, flag, flag], nothing);

/** Gives a RAW field that has no file an empty one, so that it has an end to append at. */
export const gdw_create_missing_file = bind('gdw_create_missing_file', [dirfile, text], truth);

/** Makes a fragment with no /ENCODING and no data unencoded; GetData would refuse to write to it. */
export const gdw_settle_encoding = bind('gdw_settle_encoding', [dirfile, int], nothing);

/** Whether a loaded lookup table is finite, with no x twice. */
export const gdw_table_is_strict = bind('gdw_table_is_strict', [dirfile, text], truth);

// Metadata

/** `gd_add_spec` that creates a RAW field's file in the field's own fragment. */
export const gdw_add_line = bind('gdw_add_line', [dirfile, text, int], nothing);

/** Call before and after a change that may rename or remove entries. */
export const gdw_note_references = bind('gdw_note_references', [dirfile], nothing);
export const gdw_mend_references = bind('gdw_mend_references', [dirfile], nothing);

/** `gd_metaflush`, with children before parents. */
export const gdw_write_metadata = bind('gdw_write_metadata', [dirfile], nothing);

/** Gives the line that includes a fragment a new prefix and suffix on disk; with `null`, drops it. */
export const gdw_edit_include = bind('gdw_edit_include', [dirfile, int, nullable(text), nullable(text)], nothing);

/** Has a fragment written with the next metadata. */
export const gdw_mark_modified = bind('gdw_mark_modified', [dirfile, int], nothing);

/** The Standards Version, whether or not the metadata conforms to it. */
export const gdw_standards = bind('gdw_standards', [dirfile], number);
export const gdw_set_standards = bind('gdw_set_standards', [dirfile, int], nothing);
