// One definition of each kind of derived field, and small dirfiles that hold just what a line needs.
import { cycled, data, file, format } from './steps.mjs';

/** Small, positive and unlike their neighbours, so that every result fits every type and a slip shows. */
export const VALUES = { a: [3, 7, 2, 5, 1, 6, 4], b: [1, 2, 4, 2, 1], c: [2, 0, 1], n: [2, 0, 1, 3, 1] };

export const ONE_INPUT = {
  'LINCOM of one term': 'LINCOM 1 a 2 5',
  LINTERP: 'LINTERP a table',
  BIT: 'BIT a 1 2',
  SBIT: 'SBIT a 1 3',
  RECIP: 'RECIP b 12',
  'PHASE ahead': 'PHASE a 2',
  'PHASE behind': 'PHASE a -2',
  POLYNOM: 'POLYNOM a 3 4 1',
  INDIR: 'INDIR n list',
  SINDIR: 'SINDIR n words',
};

export const SEVERAL_INPUTS = {
  'LINCOM of two terms': 'LINCOM 2 a 2 5 b 3 7',
  'LINCOM of three terms': 'LINCOM 3 a 2 5 b 3 7 c 16 1',
  MULTIPLY: 'MULTIPLY a b',
  DIVIDE: 'DIVIDE a b',
  WINDOW: 'WINDOW a b GT 1',
  MPLEX: 'MPLEX a b 1 5',
};

export const DERIVED = { ...ONE_INPUT, ...SEVERAL_INPUTS };

const SCALARS = {
  list: 'list CARRAY FLOAT64 8 1 30 6',
  words: 'words SARRAY off low mid high',
};

export const TABLE = file('table', '0 4', '2 8', '4 24', '8 28');
export const inputsOf = (line) => Object.keys(VALUES).filter((name) => new RegExp(`\\b${name}\\b`).test(line));
export const returnTypeOf = (line, type = 'FLOAT64') => (line.includes('SINDIR') ? 'STRING' : type);

/** The lines that define what `line` names, and the files that they need. `shapes` gives inputs' types, rates and lengths. */
export function needsOf(line, shapes = {}) {
  const inputs = inputsOf(line).map((name) => ({ name, type: 'UINT8', rate: 1, length: 8, ...shapes[name] }));
  return {
    lines: [
      inputs.map(({ name, type, rate }) => `${name} RAW ${type} ${rate}`),
      line.split(/\s/).flatMap((word) => SCALARS[word] ?? []),
    ].flat(),
    files: [
      inputs.map(({ name, type, length, values = VALUES[name] }) => data(name, type, cycled(values, length))),
      /\btable\b/.test(line) ? TABLE : [],
    ],
  };
}

/** A dirfile in which `x` is `line`. */
export function withField(line, shapes, ...directives) {
  const { lines, files } = needsOf(line, shapes);
  return [format(directives, lines, `x ${line}`), files];
}
