// The functions of native/corrections. No other file names one by its symbol.
import type { WasmFunction } from '../../../wasm/types.js';
import { bind, type Converter } from '../../c/marshal/bind.js';
import { argument } from '../../c/marshal/counts.js';
import { directory, dirfile, double, doubles, flags, int, text } from '../../c/marshal/parameters.js';
import { borrowedName, nothing, number, ownedText } from '../../c/marshal/results.js';
import { samplesIn, samplesOut } from '../../c/marshal/samples.js';
import { Instance } from '../../runtime/instance.js';
import { records } from './records.js';

const flag: Converter<boolean> = (value) => Number(value);
const truth = { take: Boolean };

/** Binds a function without marshalling, for the hottest calls and those that take no dirfile. It passes only numbers. */
function direct<A extends number[]>(symbol: string): (instance: Instance) => (...values: A) => number {
  return (instance) => {
    let { module } = instance;
    let call: WasmFunction = instance.exported(symbol);
    return ((a: number, b: number, c: number, d: number, e: number, f: number) => {
      instance.enter();
      if (module !== instance.module) [module, call] = [instance.module, instance.exported(symbol)];
      try {
        return call(a, b, c, d, e, f) as number;
      } catch (error) {
        throw instance.crash(error);
      }
    }) as unknown as (...values: A) => number;
  };
}

// Opening

/** Turns on every correction in the instance, for good. */
export const gdw_enable_corrections = direct<[]>('gdw_enable_corrections');

/** Forgets the last error, as each of GetData's own functions does first. */
export const gdw_clear_error = direct<[dirfile: number]>('gdw_clear_error');

/** Sets the path that path checks go by; a reopened dirfile is found through its old directory. */
export const gdw_set_path = bind('gdw_set_path', [dirfile, directory], nothing);

/** Has the parser's callback decide about missing fragments too. Call it before the open. */
export const gdw_ask_about_missing_fragments = direct<[]>('gdw_ask_about_missing_fragments');

/** Makes a dirfile usable if its open has failed for a bad /REFERENCE alone. */
export const gdw_skip_bad_reference = direct<[dirfile: number]>('gdw_skip_bad_reference');

/** Has a LINTERP field read its table from another path. */
export const gdw_set_table_file = bind('gdw_set_table_file', [dirfile, text, directory], nothing);

/** The descriptor of the directory that holds a fragment and its data. */
export const gdw_directory_of = bind('gdw_directory_of', [dirfile, int], number);

// Samples

type SampleArguments = [dirfile: number, field: number, first: number, count: number, type: number, buffer: number];

/** `gd_getdata`, but a sample has the same value wherever the read starts. Returns the count read, or an error code. */
export const gdw_read_samples = direct<SampleArguments>('gdw_read_samples');

/** Opens an unencoded RAW field's file for reading: its descriptor, or an error code. */
export const gdw_open_unencoded = direct<[dirfile: number, field: number]>('gdw_open_unencoded');

/** Bounds the cache of decoded blocks. Call it before the first read. */
export const gdw_set_cache_size = direct<[bytes: number]>('gdw_set_cache_size');

/** `gd_putdata` with no BigInt, at the end if `first` is negative: the count written, or an error code. */
export const gdw_write_samples = direct<SampleArguments>('gdw_write_samples');

/** Sets the length that GetData reports for a compressed field with buffered samples. A negative one unsets it. */
export const gdw_set_buffered_length =
  direct<[dirfile: number, field: number, samples: number]>('gdw_set_buffered_length');

/**
 * Sets a compressed field's length, so that GetData need not count it; -1 unsets it. The second number is how many of
 * those samples are in the data file if there is a log too, and otherwise -1.
 */
export const gdw_set_known_length = bind('gdw_set_known_length', [dirfile, text, double, double], nothing);

/** Has GetData read a compressed file's samples from one number up to another from the host; -1 unsets that. */
export const gdw_set_decoded_copy = bind('gdw_set_decoded_copy', [dirfile, text, double, double, flag], nothing);

/** Adds samples to a summary of four doubles: the least and the greatest, or else the sum and the count. */
export const gdw_summarize =
  direct<[samples: number, count: number, type: number, wantsSum: number, summary: number]>('gdw_summarize');

/** While it is on, a text field's last line counts as a sample only if it has its newline. */
export const gdw_set_being_appended = bind('gdw_set_being_appended', [dirfile, text, flag], nothing);

/** Why a data file was last refused: its field, its name, the kind of damage, the sound samples, and the line or record. */
export const gdw_take_damage = bind('gdw_take_damage', [dirfile], records);

/** Refuses a compressed field's present file beyond so many samples. */
export const gdw_assume_corrupt = bind('gdw_assume_corrupt', [dirfile, text, double], nothing);

/** The decoded length of a compressed field's open file, if it has been read to its end; and otherwise -1. */
export const gdw_decoded_bytes = bind('gdw_decoded_bytes', [dirfile, text], number);

/** Forgets the values that MPLEX fields carry forward from earlier reads. */
export const gdw_invalidate_mplex_caches = direct<[]>('gdw_invalidate_mplex_caches');

/** While it is on, a write fails with `GD_E_RANGE` if a value lies outside the stored type. */
export const gdw_check_range = direct<[on: number]>('gdw_check_range');

/** `gd_nframes` that leaves the reference field open: the count, or an error code. */
export const gdw_count_frames = direct<[dirfile: number]>('gdw_count_frames');

/** `gd_desync` as it is, for readers that poll. */
export const gd_desync = direct<[dirfile: number, flags: number]>('gd_desync');

/** Syncs or closes every data file, without the metadata that GetData would write first. */
export const gdw_flush_samples = bind('gdw_flush_samples', [dirfile, flag, flag], nothing);

/** Gives a RAW field that has no file an empty one, so that it has an end to append at. */
export const gdw_create_missing_file = bind('gdw_create_missing_file', [dirfile, text], truth);

/** Converts samples from one type to another, as a read or a write would. */
export const gdw_convert = bind(
  'gdw_convert',
  [dirfile, int, int, samplesIn(2, argument(1)), int, samplesOut(4, argument(1))],
  nothing,
);

/** Makes a RAW field keep its samples in another file, of the given encoding. The handle is then fit for no other use. */
export const gdw_redirect_field = bind('gdw_redirect_field', [dirfile, text, text, flags], nothing);

/** `gd_bof` or `gd_eof` to match `gdw_read_samples`, without the last `trimmed` samples of each RAW input, and at most `limit`; or an error code. */
export const gdw_field_bound =
  direct<[dirfile: number, field: number, isEnd: number, trimmed: number, limit: number]>('gdw_field_bound');

/** `gd_native_type`, except that the argument (`.a`) of an integer field is a double. */
export const gdw_native_type = bind('gdw_native_type', [dirfile, text], number);

/** A fragment's encoding by its format or the flags of open, without what GetData has guessed since. */
export const gdw_encoding_as_opened = bind('gdw_encoding_as_opened', [dirfile, int], number);

/** The name of a RAW field's file, without its suffix. */
export const gdw_file_base = bind('gdw_file_base', [dirfile, text], borrowedName);

// Metadata, as it was parsed

/** Between these two calls the parser's lines are recorded, for `gdw_line_of` and `gdw_lines_without_entries`. */
export const gdw_watch_parser = direct<[]>('gdw_watch_parser');
export const gdw_stop_watching = bind('gdw_stop_watching', [dirfile], nothing);

/** The line that defined an entry: its number, and the version and namespace in force. */
export const gdw_line_of = bind('gdw_line_of', [dirfile, text], records);

/** The same for each line of a fragment that defined none, and then for its end. */
export const gdw_lines_without_entries = bind('gdw_lines_without_entries', [dirfile, int], records);

/** The entry with exactly this name, if any. With the flag, scalar parameters are replaced by their values. */
export const gdw_describe_entry = bind('gdw_describe_entry', [dirfile, text, flag], records);

/** Every entry of a type; with 0, every entry. */
export const gdw_describe_entries = bind('gdw_describe_entries', [dirfile, int], records);

/** The entries that may be defined in terms of a name. */
export const gdw_describe_mentions = bind('gdw_describe_mentions', [dirfile, text], records);

/** Each fragment's settings, as the format states them. */
export const gdw_describe_fragments = bind('gdw_describe_fragments', [dirfile], records);

// Metadata, one line at a time. A line is read in a fragment, under a version and a namespace.

/** The entry that a line would define. Nothing is changed. */
export const gdw_try_line = bind('gdw_try_line', [dirfile, int, int, text, text], records);

/** Adds that entry, or replaces the one that has its name. */
export const gdw_apply_line = bind('gdw_apply_line', [dirfile, int, int, text, text], nothing);

/** Removes an entry that nothing depends on. */
export const gdw_drop_entry = bind('gdw_drop_entry', [dirfile, text], nothing);

/** `gd_hide` and `gd_unhide`, without their checks. */
export const gdw_set_hidden = bind('gdw_set_hidden', [dirfile, text, flag], nothing);

/** The full code for a token, given the fragment, the namespace, and whether the version has namespaces. */
export const gdw_code_of = bind('gdw_code_of', [dirfile, int, text, flag, text], ownedText);

/** A line's first tokens under a version, without their quotes. */
export const gdw_leading_tokens = bind('gdw_leading_tokens', [dirfile, int, text], records);

// Fragments

/** Sets whether a fragment has unwritten edits, and the time with which `gd_desync` compares its file's. */
export const gdw_set_fragment_status = bind('gdw_set_fragment_status', [dirfile, int, flag, double], nothing);

/** Gives each fragment, in the order of parsing, another index. */
export const gdw_renumber_fragments = bind(
  'gdw_renumber_fragments',
  [dirfile, doubles((call) => (call.values[1] as number[]).length)],
  nothing,
);

/** The Standards Version, whether or not the metadata conforms to it. */
export const gdw_standards = bind('gdw_standards', [dirfile], number);
export const gdw_set_standards = bind('gdw_set_standards', [dirfile, int], nothing);
