// The constants of getdata.h. Their values come from the compiler, and this file says what each one means.
import * as header from '../../wasm/out/constants.js';

// A constant that a newer GetData adds is exported by this line, and `npm run lint` then asks for its doc comment.
export * from '../../wasm/out/constants.js';

// Versions and limits

/** The version of GetData that this package contains. */
export const GD_GETDATA_VERSION = header.GD_GETDATA_VERSION;
/** GetData's version as one number: major × 10000 + minor × 100 + revision. */
export const GD_GETDATA_INT_VERSION = header.GD_GETDATA_INT_VERSION;
/** The newest version of the dirfile format that GetData reads and writes. */
export const GD_DIRFILE_STANDARDS_VERSION = header.GD_DIRFILE_STANDARDS_VERSION;
/** The least size in bytes of the buffer in which C gives a line to a parser callback. Lines may be longer. */
export const GD_MAX_LINE_LENGTH = header.GD_MAX_LINE_LENGTH;
/** The most terms that a LINCOM field can have. */
export const GD_MAX_LINCOM = header.GD_MAX_LINCOM;
/** The highest power that a POLYNOM field can have. */
export const GD_MAX_POLYORD = header.GD_MAX_POLYORD;

// Error codes

/** No error. */
export const GD_E_OK = header.GD_E_OK;
/** Error: a format file has a syntax error. */
export const GD_E_FORMAT = header.GD_E_FORMAT;
/** Error: the dirfile could not be created. */
export const GD_E_CREAT = header.GD_E_CREAT;
/** Error: no field has this name, or the name is not a valid one. */
export const GD_E_BAD_CODE = header.GD_E_BAD_CODE;
/** Error: the data type is unknown, or cannot be used here. */
export const GD_E_BAD_TYPE = header.GD_E_BAD_TYPE;
/** Error: the system could not open, read, write, rename or remove a file. */
export const GD_E_IO = header.GD_E_IO;
/** Error: GetData found its own state inconsistent, which is a bug in GetData. */
export const GD_E_INTERNAL_ERROR = header.GD_E_INTERNAL_ERROR;
/** Error: there is not enough memory. */
export const GD_E_ALLOC = header.GD_E_ALLOC;
/** Error: a frame or sample number is out of range. */
export const GD_E_RANGE = header.GD_E_RANGE;
/** Error: a LINTERP field's lookup table is malformed or too short. */
export const GD_E_LUT = header.GD_E_LUT;
/** Error: fields or fragments are nested too deeply, usually because they refer to each other in a circle. */
export const GD_E_RECURSE_LEVEL = header.GD_E_RECURSE_LEVEL;
/** Error: the handle is invalid, as after a failed open. It can only be closed. */
export const GD_E_BAD_DIRFILE = header.GD_E_BAD_DIRFILE;
/** Error: the call does not apply to this kind of field. */
export const GD_E_BAD_FIELD_TYPE = header.GD_E_BAD_FIELD_TYPE;
/** Error: the dirfile was opened read-only. */
export const GD_E_ACCMODE = header.GD_E_ACCMODE;
/** Error: the fragment's encoding cannot do this, or is not in this build. */
export const GD_E_UNSUPPORTED = header.GD_E_UNSUPPORTED;
/** Error: the fragment's encoding is unknown, or could not be told from its files. */
export const GD_E_UNKNOWN_ENCODING = header.GD_E_UNKNOWN_ENCODING;
/** Error: a field's definition has an invalid parameter. */
export const GD_E_BAD_ENTRY = header.GD_E_BAD_ENTRY;
/** Error: a field or an alias already has this name. */
export const GD_E_DUPLICATE = header.GD_E_DUPLICATE;
/** Error: a scalar field was used where a vector field is needed. */
export const GD_E_DIMENSION = header.GD_E_DIMENSION;
/** Error: the fragment index is out of range, or is not allowed here. */
export const GD_E_BAD_INDEX = header.GD_E_BAD_INDEX;
/** Error: a field's parameter names a CONST or CARRAY that is missing, or a field of another kind. */
export const GD_E_BAD_SCALAR = header.GD_E_BAD_SCALAR;
/** Error: the reference field is missing, or is not a RAW field. */
export const GD_E_BAD_REFERENCE = header.GD_E_BAD_REFERENCE;
/** Error: the fragment's protection level forbids the change. */
export const GD_E_PROTECTED = header.GD_E_PROTECTED;
/** Error: the field cannot be deleted, because it has metafields or is in use. */
export const GD_E_DELETE = header.GD_E_DELETE;
/** Error: an argument has an invalid value. */
export const GD_E_ARGUMENT = header.GD_E_ARGUMENT;
/** Error: the parser callback returned something other than a `GD_SYNTAX_` action. */
export const GD_E_CALLBACK = header.GD_E_CALLBACK;
/** Error: `GD_EXCL` was given, and the dirfile exists. */
export const GD_E_EXISTS = header.GD_E_EXISTS;
/** Error: replacing files failed part-way, so the dirfile on disk may be inconsistent. */
export const GD_E_UNCLEAN_DB = header.GD_E_UNCLEAN_DB;
/** Error: the search or the I/O pointer has no single answer, as for a complex field or an empty range. */
export const GD_E_DOMAIN = header.GD_E_DOMAIN;
/** Error: an index is past the end of a CARRAY or an SARRAY. */
export const GD_E_BOUNDS = header.GD_E_BOUNDS;
/** Error: a line of a format file is too long to read or write. */
export const GD_E_LINE_TOO_LONG = header.GD_E_LINE_TOO_LONG;
/** The number of error codes, counting `GD_E_OK`. */
export const GD_N_ERROR_CODES = header.GD_N_ERROR_CODES;
/** An older name for {@link GD_E_BAD_CODE}. */
export const GD_E_BAD_REPR = header.GD_E_BAD_REPR;
/** An older name for {@link GD_E_LUT}. */
export const GD_E_OPEN_LINFILE = header.GD_E_OPEN_LINFILE;
/** An older name for {@link GD_E_IO}. */
export const GD_E_FLUSH = header.GD_E_FLUSH;
/** An older name for {@link GD_E_IO}. */
export const GD_E_OPEN = header.GD_E_OPEN;
/** An older name for {@link GD_E_IO}. */
export const GD_E_OPEN_FRAGMENT = header.GD_E_OPEN_FRAGMENT;
/** An older name for {@link GD_E_IO}. */
export const GD_E_OPEN_INCLUDE = header.GD_E_OPEN_INCLUDE;
/** An older name for {@link GD_E_IO}. */
export const GD_E_RAW_IO = header.GD_E_RAW_IO;
/** An older name for {@link GD_E_IO}. */
export const GD_E_TRUNC = header.GD_E_TRUNC;

// Syntax errors, as a parser callback gets them in `suberror`

/** Syntax error: a RAW field's samples per frame are out of range. */
export const GD_E_FORMAT_BAD_SPF = header.GD_E_FORMAT_BAD_SPF;
/** Syntax error: a LINCOM has too few or too many terms. */
export const GD_E_FORMAT_N_FIELDS = header.GD_E_FORMAT_N_FIELDS;
/** Syntax error: the line has too few tokens. */
export const GD_E_FORMAT_N_TOK = header.GD_E_FORMAT_N_TOK;
/** Syntax error: a BIT or SBIT field takes fewer than one bit. */
export const GD_E_FORMAT_NUMBITS = header.GD_E_FORMAT_NUMBITS;
/** Syntax error: a BIT or SBIT field starts at a negative bit. */
export const GD_E_FORMAT_BITNUM = header.GD_E_FORMAT_BITNUM;
/** Syntax error: a BIT or SBIT field runs past bit 63. */
export const GD_E_FORMAT_BITSIZE = header.GD_E_FORMAT_BITSIZE;
/** Syntax error: the line has a character or an escape that is not allowed. */
export const GD_E_FORMAT_CHARACTER = header.GD_E_FORMAT_CHARACTER;
/** Syntax error: the line is neither a directive nor a field's definition. */
export const GD_E_FORMAT_BAD_LINE = header.GD_E_FORMAT_BAD_LINE;
/** Syntax error: the field has a reserved name, such as `INDEX`. */
export const GD_E_FORMAT_RES_NAME = header.GD_E_FORMAT_RES_NAME;
/** Syntax error: `/ENDIAN` names an unknown byte order. */
export const GD_E_FORMAT_ENDIAN = header.GD_E_FORMAT_ENDIAN;
/** Syntax error: the data type is unknown. */
export const GD_E_FORMAT_BAD_TYPE = header.GD_E_FORMAT_BAD_TYPE;
/** Syntax error: the name is not valid for a field. */
export const GD_E_FORMAT_BAD_NAME = header.GD_E_FORMAT_BAD_NAME;
/** Syntax error: the line ends inside quotes or an escape. */
export const GD_E_FORMAT_UNTERM = header.GD_E_FORMAT_UNTERM;
/** Syntax error: a metafield cannot be RAW. */
export const GD_E_FORMAT_METARAW = header.GD_E_FORMAT_METARAW;
/** Syntax error: the line refers to a field, such as a metafield's parent, that is not yet defined. */
export const GD_E_FORMAT_NO_FIELD = header.GD_E_FORMAT_NO_FIELD;
/** Syntax error: the name is already defined. */
export const GD_E_FORMAT_DUPLICATE = header.GD_E_FORMAT_DUPLICATE;
/** Syntax error: a metafield is in another fragment than its parent. */
export const GD_E_FORMAT_LOCATION = header.GD_E_FORMAT_LOCATION;
/** Syntax error: `/PROTECT` names an unknown level. */
export const GD_E_FORMAT_PROTECT = header.GD_E_FORMAT_PROTECT;
/** Syntax error: a number is malformed. */
export const GD_E_FORMAT_LITERAL = header.GD_E_FORMAT_LITERAL;
/** Syntax error: a WINDOW field has an unknown operator. */
export const GD_E_FORMAT_WINDOP = header.GD_E_FORMAT_WINDOP;
/** Syntax error: a metafield's parent is itself a metafield. */
export const GD_E_FORMAT_META_META = header.GD_E_FORMAT_META_META;
/** Syntax error: a metafield's parent is an alias. */
export const GD_E_FORMAT_ALIAS = header.GD_E_FORMAT_ALIAS;
/** Syntax error: an MPLEX field's period is out of range. */
export const GD_E_FORMAT_MPLEXVAL = header.GD_E_FORMAT_MPLEXVAL;

// What a parser callback returns

/** From a parser callback: stop parsing, and fail with `GD_E_FORMAT`. */
export const GD_SYNTAX_ABORT = header.GD_SYNTAX_ABORT;
/** From a parser callback: parse `line` again, as the callback has changed it. */
export const GD_SYNTAX_RESCAN = header.GD_SYNTAX_RESCAN;
/** From a parser callback: skip the line, and report no error for it. */
export const GD_SYNTAX_IGNORE = header.GD_SYNTAX_IGNORE;
/** From a parser callback: go on to find further errors, and fail with `GD_E_FORMAT` at the end. */
export const GD_SYNTAX_CONTINUE = header.GD_SYNTAX_CONTINUE;

// Flags for opening a dirfile or including a fragment

/** For {@link gd_open}: open for reading only. */
export const GD_RDONLY = header.GD_RDONLY;
/** For {@link gd_open}: open for reading and writing. */
export const GD_RDWR = header.GD_RDWR;
/** The mask that takes `GD_RDONLY` or `GD_RDWR` out of a set of open flags. */
export const GD_ACCMODE = header.GD_ACCMODE;
/** For {@link gd_open} and {@link gd_include}: create the dirfile or the fragment if it does not exist. */
export const GD_CREAT = header.GD_CREAT;
/** With `GD_CREAT`: fail if the dirfile or the fragment already exists. */
export const GD_EXCL = header.GD_EXCL;
/** For {@link gd_open}: delete every file in the dirfile's directory. For {@link gd_include}: empty the fragment. */
export const GD_TRUNC = header.GD_TRUNC;
/** With `GD_TRUNC`: delete the dirfile's subdirectories too. */
export const GD_TRUNCSUB = header.GD_TRUNCSUB;
/** For {@link gd_open}: accept only the syntax of one Standards Version, the newest unless `/VERSION` names another. */
export const GD_PEDANTIC = header.GD_PEDANTIC;
/** For {@link gd_open}: accept the syntax of any Standards Version, even after a `/VERSION` line. */
export const GD_PERMISSIVE = header.GD_PERMISSIVE;
/** For {@link gd_open}: where a name is defined twice, keep one definition and report no error. */
export const GD_IGNORE_DUPS = header.GD_IGNORE_DUPS;
/** For {@link gd_include}: keep the reference field, even if the new fragment names another. */
export const GD_IGNORE_REFS = header.GD_IGNORE_REFS;
/** For {@link gd_open} and {@link gd_flags}: print each error on standard error. */
export const GD_VERBOSE = header.GD_VERBOSE;
/** For {@link gd_open} and {@link gd_flags}: line up the columns of the format files that are written. */
export const GD_PRETTY_PRINT = header.GD_PRETTY_PRINT;

// Byte orders

/** Byte order: the most significant byte first. As an open flag, it applies where no `/ENDIAN` line does. */
export const GD_BIG_ENDIAN = header.GD_BIG_ENDIAN;
/** Byte order: the least significant byte first. As an open flag, it applies where no `/ENDIAN` line does. */
export const GD_LITTLE_ENDIAN = header.GD_LITTLE_ENDIAN;
/** With a byte order: the two halves of each double are swapped, as on old ARM processors. */
export const GD_ARM_ENDIAN = header.GD_ARM_ENDIAN;
/** With a byte order: doubles are stored in the usual way, which is the default. */
export const GD_NOT_ARM_ENDIAN = header.GD_NOT_ARM_ENDIAN;
/** For {@link gd_open}: use the byte order in the flags, whatever `/ENDIAN` lines say. */
export const GD_FORCE_ENDIAN = header.GD_FORCE_ENDIAN;

// Encodings

/** For {@link gd_open}: where no `/ENCODING` line applies, tell the encoding from the data files' names. */
export const GD_AUTO_ENCODED = header.GD_AUTO_ENCODED;
/** Encoding: samples are stored as plain binary numbers. */
export const GD_UNENCODED = header.GD_UNENCODED;
/** Encoding: samples are stored as text, one to a line, in a `.txt` file. */
export const GD_TEXT_ENCODED = header.GD_TEXT_ENCODED;
/** Encoding: each run of equal samples is stored once, in a `.sie` file. */
export const GD_SIE_ENCODED = header.GD_SIE_ENCODED;
/** Encoding: samples are compressed with gzip, in a `.gz` file. */
export const GD_GZIP_ENCODED = header.GD_GZIP_ENCODED;
/** Encoding: samples are compressed with bzip2, in a `.bz2` file. */
export const GD_BZIP2_ENCODED = header.GD_BZIP2_ENCODED;
/** Encoding: samples are compressed with LZMA, in an `.xz` or `.lzma` file. */
export const GD_LZMA_ENCODED = header.GD_LZMA_ENCODED;
/** Encoding: samples are compressed with FLAC, in a `.flac` file. */
export const GD_FLAC_ENCODED = header.GD_FLAC_ENCODED;
/** Encoding: samples are compressed with slim. This build cannot read or write them. */
export const GD_SLIM_ENCODED = header.GD_SLIM_ENCODED;
/** Encoding: the data files are members of a ZIP archive. This build cannot read or write them. */
export const GD_ZZIP_ENCODED = header.GD_ZZIP_ENCODED;
/** Encoding: slim files inside a ZIP archive. This build cannot read or write them. */
export const GD_ZZSLIM_ENCODED = header.GD_ZZSLIM_ENCODED;
/** From {@link gd_encoding}: the fragment names an encoding that GetData does not know. */
export const GD_ENC_UNSUPPORTED = header.GD_ENC_UNSUPPORTED;
/** The mask that takes the encoding out of a set of open flags. */
export const GD_ENCODING = header.GD_ENCODING;
/** For {@link gd_open}: use the encoding in the flags, whatever `/ENCODING` lines say. */
export const GD_FORCE_ENCODING = header.GD_FORCE_ENCODING;

// Data types

/** Data type: unsigned 8-bit integers, as in a `Uint8Array`. */
export const GD_UINT8 = header.GD_UINT8;
/** Data type: signed 8-bit integers, as in an `Int8Array`. */
export const GD_INT8 = header.GD_INT8;
/** Data type: unsigned 16-bit integers, as in a `Uint16Array`. */
export const GD_UINT16 = header.GD_UINT16;
/** Data type: signed 16-bit integers, as in an `Int16Array`. */
export const GD_INT16 = header.GD_INT16;
/** Data type: unsigned 32-bit integers, as in a `Uint32Array`. */
export const GD_UINT32 = header.GD_UINT32;
/** Data type: signed 32-bit integers, as in an `Int32Array`. */
export const GD_INT32 = header.GD_INT32;
/** Data type: unsigned 64-bit integers, as in a `BigUint64Array`. */
export const GD_UINT64 = header.GD_UINT64;
/** Data type: signed 64-bit integers, as in a `BigInt64Array`. */
export const GD_INT64 = header.GD_INT64;
/** Data type: single-precision floats, as in a `Float32Array`. */
export const GD_FLOAT32 = header.GD_FLOAT32;
/** Data type: double-precision floats, as in a `Float64Array`. */
export const GD_FLOAT64 = header.GD_FLOAT64;
/** Data type: complex numbers, each a real and then an imaginary part in a `Float32Array`. */
export const GD_COMPLEX64 = header.GD_COMPLEX64;
/** Data type: complex numbers, each a real and then an imaginary part in a `Float64Array`. */
export const GD_COMPLEX128 = header.GD_COMPLEX128;
/** Data type: text, which is what STRING, SARRAY and SINDIR fields have. */
export const GD_STRING = header.GD_STRING;
/** In place of a data type: a read returns no values, and an alteration keeps the present type. */
export const GD_NULL = header.GD_NULL;
/** From {@link gd_native_type}: there was an error. */
export const GD_UNKNOWN = header.GD_UNKNOWN;
/** The bit that is set in a data type of one byte. */
export const GD_SIZE8 = header.GD_SIZE8;
/** The bit that is set in a data type of two bytes. */
export const GD_SIZE16 = header.GD_SIZE16;
/** The bit that is set in a data type of four bytes. */
export const GD_SIZE32 = header.GD_SIZE32;
/** The bit that is set in a data type of eight bytes. */
export const GD_SIZE64 = header.GD_SIZE64;
/** The bit that is set in a data type of sixteen bytes. */
export const GD_SIZE128 = header.GD_SIZE128;
/** The bit that is set in the signed integer types. */
export const GD_SIGNED = header.GD_SIGNED;
/** The bit that is set in `GD_FLOAT32` and `GD_FLOAT64`. */
export const GD_IEEE754 = header.GD_IEEE754;
/** The bit that is set in the complex types. */
export const GD_COMPLEX = header.GD_COMPLEX;
/** The bit that is set in `GD_STRING`. */
export const GD_CHAR = header.GD_CHAR;

/** Gives the size in bytes of one sample of a data type such as `GD_INT16`. */
export function GD_SIZE(type: number): number {
  return type & (GD_SIZE8 | GD_SIZE16 | GD_SIZE32 | GD_SIZE64 | GD_SIZE128);
}

// Entry types

/** Entry type: samples that are stored in a data file. */
export const GD_RAW_ENTRY = header.GD_RAW_ENTRY;
/** Entry type: the sum of up to three fields, each with a factor and an offset. */
export const GD_LINCOM_ENTRY = header.GD_LINCOM_ENTRY;
/** Entry type: a field that is looked up in a table, with linear interpolation. */
export const GD_LINTERP_ENTRY = header.GD_LINTERP_ENTRY;
/** Entry type: some bits of a field, as an unsigned integer. */
export const GD_BIT_ENTRY = header.GD_BIT_ENTRY;
/** Entry type: some bits of a field, as a signed integer. */
export const GD_SBIT_ENTRY = header.GD_SBIT_ENTRY;
/** Entry type: the product of two fields. */
export const GD_MULTIPLY_ENTRY = header.GD_MULTIPLY_ENTRY;
/** Entry type: one field divided by another. */
export const GD_DIVIDE_ENTRY = header.GD_DIVIDE_ENTRY;
/** Entry type: a number divided by a field. */
export const GD_RECIP_ENTRY = header.GD_RECIP_ENTRY;
/** Entry type: a field that is shifted by some samples. */
export const GD_PHASE_ENTRY = header.GD_PHASE_ENTRY;
/** Entry type: a polynomial of a field. */
export const GD_POLYNOM_ENTRY = header.GD_POLYNOM_ENTRY;
/** Entry type: a field that is blanked wherever another fails a test. */
export const GD_WINDOW_ENTRY = header.GD_WINDOW_ENTRY;
/** Entry type: one channel of a multiplexed field. */
export const GD_MPLEX_ENTRY = header.GD_MPLEX_ENTRY;
/** Entry type: the elements of a CARRAY that a field indexes. */
export const GD_INDIR_ENTRY = header.GD_INDIR_ENTRY;
/** Entry type: the elements of an SARRAY that a field indexes. */
export const GD_SINDIR_ENTRY = header.GD_SINDIR_ENTRY;
/** Entry type of `INDEX`, the field in every dirfile whose value is the frame number. */
export const GD_INDEX_ENTRY = header.GD_INDEX_ENTRY;
/** Entry type: a single number. */
export const GD_CONST_ENTRY = header.GD_CONST_ENTRY;
/** Entry type: a list of numbers. */
export const GD_CARRAY_ENTRY = header.GD_CARRAY_ENTRY;
/** Entry type: a single string. */
export const GD_STRING_ENTRY = header.GD_STRING_ENTRY;
/** Entry type: a list of strings. */
export const GD_SARRAY_ENTRY = header.GD_SARRAY_ENTRY;
/** The type that GetData gives an alias internally. {@link gd_entry_type} reports the type of its target. */
export const GD_ALIAS_ENTRY = header.GD_ALIAS_ENTRY;
/** From {@link gd_entry_type}: there was an error. */
export const GD_NO_ENTRY = header.GD_NO_ENTRY;
/** The number of entry types, not counting `GD_NO_ENTRY` and `GD_ALIAS_ENTRY`. */
export const GD_N_ENTYPES = header.GD_N_ENTYPES;
/** The bit that is set in the entry types of CONST, CARRAY, STRING and SARRAY fields. */
export const GD_SCALAR_ENTRY_BIT = header.GD_SCALAR_ENTRY_BIT;
/** The bit that tells `GD_VECTOR_ENTRIES` and `GD_SCALAR_ENTRIES` from the entry types. */
export const GD_SPECIAL_ENTRY_BIT = header.GD_SPECIAL_ENTRY_BIT;

// The `flags` of an entry

/** In an entry's `flags`: its complex parameters, such as `cm` and `cb`, are the ones in force. */
export const GD_EN_COMPSCAL = header.GD_EN_COMPSCAL;
/** In an entry's `flags`: the parameters that name a CONST or a CARRAY have been looked up. */
export const GD_EN_CALC = header.GD_EN_CALC;
/** In an entry's `flags`: lists and counts leave the field out. */
export const GD_EN_HIDDEN = header.GD_EN_HIDDEN;

// The tests of a WINDOW field

/** WINDOW test: the check field equals `threshold.i`. */
export const GD_WINDOP_EQ = header.GD_WINDOP_EQ;
/** WINDOW test: the check field differs from `threshold.i`. */
export const GD_WINDOP_NE = header.GD_WINDOP_NE;
/** WINDOW test: the check field is at least `threshold.r`. */
export const GD_WINDOP_GE = header.GD_WINDOP_GE;
/** WINDOW test: the check field is more than `threshold.r`. */
export const GD_WINDOP_GT = header.GD_WINDOP_GT;
/** WINDOW test: the check field is at most `threshold.r`. */
export const GD_WINDOP_LE = header.GD_WINDOP_LE;
/** WINDOW test: the check field is less than `threshold.r`. */
export const GD_WINDOP_LT = header.GD_WINDOP_LT;
/** WINDOW test: at least one of the bits of `threshold.u` is set in the check field. */
export const GD_WINDOP_SET = header.GD_WINDOP_SET;
/** WINDOW test: at least one of the bits of `threshold.u` is clear in the check field. */
export const GD_WINDOP_CLR = header.GD_WINDOP_CLR;
/** For {@link gd_alter_window}: keep the present test. */
export const GD_WINDOP_UNK = header.GD_WINDOP_UNK;

// Listing and searching

/** For {@link gd_entry_list}: fields of every type. */
export const GD_ALL_ENTRIES = header.GD_ALL_ENTRIES;
/** For {@link gd_entry_list}: the fields that have samples. */
export const GD_VECTOR_ENTRIES = header.GD_VECTOR_ENTRIES;
/** For {@link gd_entry_list}: CONST, CARRAY, STRING and SARRAY fields. */
export const GD_SCALAR_ENTRIES = header.GD_SCALAR_ENTRIES;
/** For {@link gd_entry_list}: aliases only. */
export const GD_ALIAS_ENTRIES = header.GD_ALIAS_ENTRIES;
/** For {@link gd_entry_list}: list hidden names too. */
export const GD_ENTRIES_HIDDEN = header.GD_ENTRIES_HIDDEN;
/** For {@link gd_entry_list}: leave aliases out. */
export const GD_ENTRIES_NOALIAS = header.GD_ENTRIES_NOALIAS;
/** For {@link gd_match_entries}: the pattern is in PCRE's syntax, not POSIX's. */
export const GD_REGEX_PCRE = header.GD_REGEX_PCRE;
/** For {@link gd_match_entries}: POSIX extended syntax; or with PCRE, ignore spaces and comments in the pattern. */
export const GD_REGEX_EXTENDED = header.GD_REGEX_EXTENDED;
/** For {@link gd_match_entries}: ignore the case of letters. */
export const GD_REGEX_ICASE = header.GD_REGEX_ICASE;
/** Another name for {@link GD_REGEX_ICASE}. */
export const GD_REGEX_CASELESS = header.GD_REGEX_CASELESS;
/** With `GD_REGEX_PCRE`: follow JavaScript where its patterns differ from Perl's. */
export const GD_REGEX_JAVASCRIPT = header.GD_REGEX_JAVASCRIPT;
/** With `GD_REGEX_PCRE`: treat the pattern and the names as UTF-8, not as bytes. */
export const GD_REGEX_UNICODE = header.GD_REGEX_UNICODE;

// Fragments

/** In place of a fragment's index, in the calls that allow it: every fragment. */
export const GD_ALL_FRAGMENTS = header.GD_ALL_FRAGMENTS;
/** Protection level: anything in the fragment may be changed. */
export const GD_PROTECT_NONE = header.GD_PROTECT_NONE;
/** Protection level: the fragment's metadata may not be changed. */
export const GD_PROTECT_FORMAT = header.GD_PROTECT_FORMAT;
/** Protection level: the data files of the fragment's RAW fields may not be changed. */
export const GD_PROTECT_DATA = header.GD_PROTECT_DATA;
/** Protection level: neither the fragment's metadata nor its data files may be changed. */
export const GD_PROTECT_ALL = header.GD_PROTECT_ALL;
/** For {@link gd_dirfile_standards}: only report the version in force. */
export const GD_VERSION_CURRENT = header.GD_VERSION_CURRENT;
/** For {@link gd_dirfile_standards}: the newest version that can express the metadata. */
export const GD_VERSION_LATEST = header.GD_VERSION_LATEST;
/** For {@link gd_dirfile_standards}: the oldest version that can express the metadata. */
export const GD_VERSION_EARLIEST = header.GD_VERSION_EARLIEST;

// Deleting, renaming and moving

/** For {@link gd_delete}: delete the field's metafields with it. */
export const GD_DEL_META = header.GD_DEL_META;
/** For {@link gd_delete}: delete a RAW field's data file too. */
export const GD_DEL_DATA = header.GD_DEL_DATA;
/** For {@link gd_delete}: where the CONST or CARRAY is another field's parameter, put its value in its place. */
export const GD_DEL_DEREF = header.GD_DEL_DEREF;
/** For {@link gd_delete}: delete the field even if others use it. */
export const GD_DEL_FORCE = header.GD_DEL_FORCE;
/** For {@link gd_rename} and {@link gd_move}: a RAW field takes its data file with it. */
export const GD_REN_DATA = header.GD_REN_DATA;
/** For {@link gd_rename} and {@link gd_move}: change the definitions that use the field to its new name. */
export const GD_REN_UPDB = header.GD_REN_UPDB;
/** For {@link gd_rename} and {@link gd_move}: leave aliases pointing to the old name. */
export const GD_REN_DANGLE = header.GD_REN_DANGLE;
/**
 * For {@link gd_rename} and {@link gd_move}: skip a use that a fragment's affixes keep from being updated, and go on.
 */
export const GD_REN_FORCE = header.GD_REN_FORCE;

// Reading, writing and seeking

/** As `first_frame` or `first_sample`: start at the field's I/O pointer. */
export const GD_HERE = header.GD_HERE;
/** For {@link gd_seek}: count from sample 0. */
export const GD_SEEK_SET = header.GD_SEEK_SET;
/** For {@link gd_seek}: count from the present position. */
export const GD_SEEK_CUR = header.GD_SEEK_CUR;
/** For {@link gd_seek}: count from the end of the field. */
export const GD_SEEK_END = header.GD_SEEK_END;
/** For {@link gd_seek}: a write comes next, so the data file is opened for writing and may be padded. */
export const GD_SEEK_WRITE = header.GD_SEEK_WRITE;
/** The number of periods that a read of an MPLEX field searches back, until {@link gd_mplex_lookback} is called. */
export const GD_DEFAULT_LOOKBACK = header.GD_DEFAULT_LOOKBACK;
/** For {@link gd_mplex_lookback}: search back as far as the start of the field. */
export const GD_LOOKBACK_ALL = header.GD_LOOKBACK_ALL;

// The lifecycle

/** For {@link gd_desync}: look the dirfile's path up again, in case it now leads to another directory. */
export const GD_DESYNC_PATHCHECK = header.GD_DESYNC_PATHCHECK;
/** For {@link gd_desync}: if a format file has changed, reopen the dirfile in the same handle. */
export const GD_DESYNC_REOPEN = header.GD_DESYNC_REOPEN;
/** For {@link gd_open_limit}: remove the limit. */
export const GD_OLIMIT_NONE = header.GD_OLIMIT_NONE;
/** For {@link gd_open_limit}: only report the limit. */
export const GD_OLIMIT_CURRENT = header.GD_OLIMIT_CURRENT;
/** For {@link gd_open_limit}: report how many data files are open. They are counted only while there is a limit. */
export const GD_OLIMIT_COUNT = header.GD_OLIMIT_COUNT;
