// What `verify` can find, and what to do about each kind.

/** What is wrong. docs/manual/archiving.md explains each kind. */
export type ProblemKind =
  | 'format'
  | 'reference'
  | 'table'
  | 'missing'
  | 'cut'
  | 'corrupt'
  | 'half-sample'
  | 'unreadable'
  | 'unfinished'
  | 'checksum';

/** Something that keeps a dirfile from being whole. */
export interface Problem {
  /** What sort of problem it is. */
  kind: ProblemKind;
  /** What is wrong, in a sentence or two. */
  message: string;
  /** What to do about it. */
  advice: string;
  /** The field that it concerns, if any. */
  field?: string;
  /** The path of the file that it concerns, if any. */
  file?: string;
  /** For a bad line of a format file: its number. */
  line?: number;
  /** For a damaged data file: how many samples come before the damage, if that is known. */
  readableSamples?: number;
  /** For samples that do not match their checksums: the first frame of the stretch in which they lie. */
  firstFrame?: number;
  /** The number of frames in that stretch. */
  frames?: number;
}

/** Something that is worth knowing, but is no failure. */
export interface Note {
  /**
   * Fields of `'unequal'` length, `'undeclared'` files, a living `'writer'`, a format's `'unterminated'` last line, or a
   * `'sparse'` file that was not read whole.
   */
  kind: 'unequal' | 'undeclared' | 'writer' | 'unterminated' | 'sparse';
  /** What was found. */
  message: string;
  /** The field that it concerns, if any. */
  field?: string;
  /** The file that it concerns, if any. */
  file?: string;
}

const ADVICE: Record<ProblemKind, string> = {
  format:
    'Correct or remove the line. If it is the last, and was torn by a crash, "getdata-wasm repair" comments it out.',
  reference: 'Declare the field that it needs, or correct or remove its line in the format.',
  table: 'Put the lookup table where the format says, or correct it.',
  missing: 'Restore the file from a backup, or remove the field from the format if it was never written.',
  cut: 'Restore the file from a backup, or run "getdata-wasm repair" to save its readable start.',
  corrupt: 'Restore the file from a backup. "getdata-wasm copy" with --frames takes whatever can still be read.',
  'half-sample': 'Run "getdata-wasm repair" to remove it.',
  unreadable: 'Remove that cause, and verify again.',
  unfinished: 'Run "getdata-wasm repair" to finish it.',
  checksum: 'Restore it from a backup. If the change was meant, write the checksums again.',
};

export function problemOf(kind: ProblemKind, message: string, details: Partial<Problem> = {}): Problem {
  return { kind, message: message.replace(/\.?$/, '.'), advice: ADVICE[kind], ...details };
}
