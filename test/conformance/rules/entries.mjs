// Each kind of entry as a line, as the arguments of its own functions, and as a gd_entry_t.
import { ask, data, file, format, quoted, read } from './steps.mjs';
import { needsOf, returnTypeOf } from './vectors.mjs';

const KEEP = 'null';
const two = (kind, inputs, others) => ({
  functions: kind.toLowerCase(),
  kind,
  parts: inputs.map((input, at) => [quoted(input), quoted(others[at]), KEEP]),
  line: (first, second) => `${kind} ${first} ${second}`,
  members: (first, second) => `in_fields: [${first}, ${second}]`,
});
const bits = (kind) => ({
  functions: kind.toLowerCase(),
  kind,
  parts: [
    ['"a"', '"b"', KEEP],
    ['1', '0', '-1'],
    ['3', '2', '0'],
  ],
  line: (input, first, count) => `${kind} ${input} ${first} ${count}`,
  members: (input, first, count) => `in_fields: [${input}], bitnum: ${first}, numbits: ${count}`,
});
const numbers = (list) => JSON.parse(list);
const complexes = (list) => numbers(list).flatMap((real, at, all) => (at % 2 ? [] : `${real};${all[at + 1]}`));
const terms = (inputs, scales, offsets) =>
  JSON.parse(inputs)
    .map((input, at) => `${input} ${scales[at]} ${offsets[at]}`)
    .join(' ');
const complexRecip = (functions) => ({
  functions,
  kind: 'RECIP',
  parts: [
    ['"b"', '"a"', KEEP],
    ['[12.0, 4.0]', '[0.0, 420.0]', '[0.0, 0.0]'],
  ],
  line: (input, dividend) => `RECIP ${input} ${complexes(dividend)}`,
  members: (input, dividend) => `in_fields: [${input}], cdividend: ${dividend}, flags: GD_EN_COMPSCAL`,
});

/** `parts` has, for each argument: its first value, another, and what tells gd_alter_* to keep it. */
export const VECTORS = [
  bits('BIT'),
  bits('SBIT'),
  two('MULTIPLY', ['a', 'b'], ['c', 'n']),
  two('DIVIDE', ['a', 'b'], ['c', 'a']),
  two('INDIR', ['n', 'list'], ['c', 'list2']),
  two('SINDIR', ['n', 'words'], ['c', 'words2']),
  {
    functions: 'lincom',
    kind: 'LINCOM',
    parts: [
      ['2', '2', '0'],
      ['["a", "b"]', '["c", "a"]', KEEP],
      ['[2.0, 3.0]', '[0.5, 4.0]', KEEP],
      ['[5.0, 7.0]', '[1.0, -8.0]', KEEP],
    ],
    line: (count, inputs, m, b) => `LINCOM ${count} ${terms(inputs, numbers(m), numbers(b))}`,
    members: (count, inputs, m, b) => `n_fields: ${count}, in_fields: ${inputs}, m: ${m}, b: ${b}`,
  },
  {
    functions: 'clincom',
    kind: 'LINCOM',
    parts: [
      ['2', '2', '0'],
      ['["a", "b"]', '["c", "a"]', KEEP],
      ['[2.0, 1.0, 3.0, 4.0]', '[0.5, 0.0, 4.0, 0.0]', KEEP],
      ['[5.0, 0.0, 7.0, 0.0]', '[1.0, 2.0, -8.0, 3.0]', KEEP],
    ],
    line: (count, inputs, m, b) => `LINCOM ${count} ${terms(inputs, complexes(m), complexes(b))}`,
    members: (count, inputs, m, b) =>
      `n_fields: ${count}, in_fields: ${inputs}, cm: ${m}, cb: ${b}, flags: GD_EN_COMPSCAL`,
  },
  {
    functions: 'polynom',
    kind: 'POLYNOM',
    parts: [
      ['2', '2', '0'],
      ['"a"', '"b"', KEEP],
      ['[3.0, 4.0, 1.0]', '[0.5, -2.0, 6.0]', KEEP],
    ],
    line: (_, input, a) => `POLYNOM ${input} ${numbers(a).join(' ')}`,
    members: (order, input, a) => `poly_ord: ${order}, in_fields: [${input}], a: ${a}`,
  },
  {
    functions: 'cpolynom',
    kind: 'POLYNOM',
    parts: [
      ['2', '2', '0'],
      ['"a"', '"b"', KEEP],
      ['[3.0, 1.0, 4.0, 2.0, 1.0, 5.0]', '[0.5, 0.0, -2.0, 0.0, 6.0, 7.0]', KEEP],
    ],
    line: (_, input, a) => `POLYNOM ${input} ${complexes(a).join(' ')}`,
    members: (order, input, a) => `poly_ord: ${order}, in_fields: [${input}], ca: ${a}, flags: GD_EN_COMPSCAL`,
  },
  {
    functions: 'recip',
    kind: 'RECIP',
    parts: [
      ['"b"', '"a"', KEEP],
      ['12.0', '420.0', '0.0'],
    ],
    line: (input, dividend) => `RECIP ${input} ${dividend}`,
    members: (input, dividend) => `in_fields: [${input}], dividend: ${dividend}`,
  },
  complexRecip('crecip'),
  complexRecip('crecip89'),
  {
    functions: 'linterp',
    kind: 'LINTERP',
    parts: [
      ['"a"', '"b"', KEEP],
      ['"table"', '"table2"', KEEP],
    ],
    afterAltering: ['0'],
    line: (input, table) => `LINTERP ${input} ${table}`,
    members: (input, table) => `in_fields: [${input}], table: ${table}`,
  },
  {
    functions: 'phase',
    kind: 'PHASE',
    parts: [
      ['"a"', '"b"', KEEP],
      ['2', '1'],
    ],
    line: (input, shift) => `PHASE ${input} ${shift}`,
    members: (input, shift) => `in_fields: [${input}], shift: ${shift}`,
  },
  ...[
    ['EQ', 'NE', (n) => `{i: ${n}n}`],
    ['GT', 'LE', (n) => `{r: ${n}.5}`],
    ['SET', 'CLR', (n) => `{u: ${n}n}`],
    ['GE', 'LT', (n) => `{r: ${n}.0}`],
  ].map(([one, other, triplet]) => ({
    functions: 'window',
    label: `window with ${one}`,
    kind: 'WINDOW',
    parts: [
      ['"a"', '"c"', KEEP],
      ['"b"', '"n"', KEEP],
      [`GD_WINDOP_${one}`, `GD_WINDOP_${other}`, 'GD_WINDOP_UNK'],
      [triplet(2), triplet(1)],
    ],
    line: (input, check, test, threshold) => `WINDOW ${input} ${check} ${test.slice(10)} ${/[\d.]+/.exec(threshold)}`,
    members: (input, check, test, threshold) =>
      `in_fields: [${input}, ${check}], windop: ${test}, threshold: ${threshold}`,
  })),
  {
    functions: 'mplex',
    kind: 'MPLEX',
    parts: [
      ['"a"', '"c"', KEEP],
      ['"b"', '"n"', KEEP],
      ['1', '2'],
      ['5', '0', '-1'],
    ],
    line: (input, index, count, period) => `MPLEX ${input} ${index} ${count} ${period}`,
    members: (input, index, count, period) => `in_fields: [${input}, ${index}], count_val: ${count}, period: ${period}`,
  },
].map((entry) => ({
  label: entry.functions,
  afterAltering: [],
  ...entry,
  line: (...parts) => entry.line(...parts).replaceAll('"', ''),
}));

export const SCALARS = {
  CONST: 'CONST INT16 -5',
  CARRAY: 'CARRAY FLOAT32 1.5 -2 3',
  STRING: 'STRING "some text"',
  SARRAY: 'SARRAY one "t w o" three',
};

const SECOND = { list2: 'list2 CARRAY INT8 -4 5 -6 7', words2: 'words2 SARRAY n e s w' };

/** A writable dirfile with `defined` lines, and with all that `lines` name. */
export function dirfileFor(lines, ...defined) {
  const words = lines.join(' ');
  const needed = needsOf(words);
  return [
    format(
      '/ENCODING none',
      needed.lines.filter((line, at, all) => all.indexOf(line) === at),
      Object.keys(SECOND)
        .filter((name) => words.includes(name))
        .map((name) => SECOND[name]),
      defined,
    ),
    needed.files,
    words.includes('table2') ? file('table2', '0 1', '8 -15') : [],
    defined.flat().some((line) => /^x RAW/.test(line)) ? data('x', 'UINT8', [9, 8, 7, 6, 5, 4]) : [],
  ];
}

/** What shows the value of the field `code`, which `line` defines. */
export function valueOf(code, line) {
  const type = /;|COMPLEX/.test(line) ? 'COMPLEX128' : 'FLOAT64';
  if (/^CONST/.test(line)) return `gd_get_constant(${quoted(code)}, GD_${type})`;
  if (/^CARRAY/.test(line)) return `gd_get_carray(${quoted(code)}, GD_${type})`;
  if (/^(STRING|SARRAY)/.test(line)) return ask(`get_${line.slice(0, 6).toLowerCase()}`, code);
  return read(code, returnTypeOf(line, type));
}

export const lookAt = (code, line) => [ask('entry', code), valueOf(code, line)];
