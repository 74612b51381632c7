// A gd_entry_t with a name in one place: the number beside it is ignored, and its neighbours keep theirs.
import { dirfileFor, lookAt } from '../entries.mjs';
import { ask, data, format, lookTwice, OPEN_TO_WRITE, product, range, read } from '../steps.mjs';

const LIST = 'k CARRAY UINT8 7 1 2 3 4 5 6';
const doubles = (values) => `[${values.map((value) => `${value}.0`).join(', ')}]`;
const complexes = (values) => doubles(values.flatMap((value) => [value, 1]));
const lincom = (word) => `LINCOM 3 a ${word[0]} ${word[3]} b ${word[1]} ${word[4]} c ${word[2]} ${word[5]}`;
const THREE = 'n_fields: 3, in_fields: ["a", "b", "c"]';
const COMPLEX = 'flags: GD_EN_COMPSCAL';
const window = (test, member) => [
  1,
  (word) => `WINDOW a b ${test} ${word}`,
  (value) => `in_fields: ["a", "b"], windop: GD_WINDOP_${test}, threshold: ${member(value)}`,
];
const bits = (kind) => [
  2,
  (word) => `${kind} a ${word.join(' ')}`,
  ([first, count]) => `in_fields: ["a"], bitnum: ${first}, numbits: ${count}`,
];

/** How many parameters a kind has; its line, from their words; and its members, from their values. */
const KINDS = {
  BIT: bits('BIT'),
  SBIT: bits('SBIT'),
  PHASE: [1, (word) => `PHASE a ${word}`, (value) => `in_fields: ["a"], shift: ${value}`],
  RECIP: [1, (word) => `RECIP b ${word}`, (value) => `in_fields: ["b"], dividend: ${value}.0`],
  'complex RECIP': [
    1,
    (word) => `RECIP b ${word}`,
    (all) => `in_fields: ["b"], cdividend: ${complexes(all)}, ${COMPLEX}`,
  ],
  LINCOM: [6, lincom, (all) => `${THREE}, m: ${doubles(all.slice(0, 3))}, b: ${doubles(all.slice(3))}`],
  'complex LINCOM': [
    6,
    lincom,
    (all) => `${THREE}, cm: ${complexes(all.slice(0, 3))}, cb: ${complexes(all.slice(3))}, ${COMPLEX}`,
  ],
  POLYNOM: [6, (word) => `POLYNOM c ${word.join(' ')}`, (all) => `poly_ord: 5, in_fields: ["c"], a: ${doubles(all)}`],
  'complex POLYNOM': [
    3,
    (word) => `POLYNOM c ${word.join(' ')}`,
    (all) => `poly_ord: 2, in_fields: ["c"], ca: ${complexes(all)}, ${COMPLEX}`,
  ],
  'WINDOW NE': window('NE', (value) => `{i: ${value}n}`),
  'WINDOW CLR': window('CLR', (value) => `{u: ${Math.abs(value)}n}`),
  'WINDOW GE': window('GE', (value) => `{r: ${value}.0}`),
  MPLEX: [
    2,
    (word) => `MPLEX a b ${word.join(' ')}`,
    ([count, period]) => `in_fields: ["a", "b"], count_val: ${count}, period: ${period}`,
  ],
  RAW: [1, (word) => `RAW UINT8 ${word}`, ([rate]) => `data_type: GD_UINT8, spf: ${Math.max(rate, 0)}`],
};

function* onePlace() {
  for (const [label, [count, lineOf, membersOf]] of Object.entries(KINDS)) {
    const values = range(count, 2);
    const wordsOf = (numbers) => numbers.map((value) => (label.includes('complex') ? `${value};1` : value));
    const plain = lineOf(wordsOf(values));
    const dirfile = (line) => dirfileFor([plain], LIST, line ? `x ${line}` : []);
    const entry = (numbers, names = [], indices = []) =>
      `field_type: GD_${plain.split(' ')[0]}_ENTRY, ${membersOf(numbers)}, scalar: ${JSON.stringify(names)}, scalar_ind: [${indices}]`;
    const edit = (title, from, to, step, before = []) => ({
      name: `${step.split('(')[0]} ${title} of ${label}`,
      spec: `${from ? 'gd_alter_entry' : 'gd_add'}(3) DESCRIPTION`,
      steps: [dirfile(from), OPEN_TO_WRITE, before, step, lookTwice(lookAt('x', plain))],
      outcome: from || label !== 'RAW' ? dirfile(to) : undefined,
    });
    const alter = (...parts) => `gd_alter_entry("x", {${entry(...parts)}}, 0)`;

    for (const at of range(count)) {
      const only = (value, other) => values.map(() => other).with(at, value);
      const named = lineOf(wordsOf(values).with(at, `k<${at + 1}>`));
      const name = [only('k', null), only(at + 1, 0)];
      const place = `parameter ${at + 1}`;
      for (const junk of [-9, 99])
        yield edit(
          `names ${place}, beside ${junk},`,
          '',
          named,
          `gd_add({field: "x", ${entry(values.with(at, junk), ...name)}})`,
        );
      yield edit(`names ${place}`, plain, named, alter(values, ...name), read('x', 'COMPLEX128'));
      const renamed = lineOf(wordsOf(values).with(at, 'k<0>'));
      yield edit(`gives another index to ${place}`, renamed, named, alter(values, ...name), read('x', 'COMPLEX128'));
      yield edit(`changes ${place} alone`, plain, lineOf(wordsOf(values.with(at, 9))), alter(values.with(at, 9)));
      yield edit(
        `changes ${place}, with an empty name,`,
        plain,
        lineOf(wordsOf(values.with(at, 9))),
        alter(values.with(at, 9), only('', null), only(-1, -1)),
      );
    }
    const [names, indices] = [values.map(() => 'k'), range(count, 1)];
    const allNamed = lineOf(indices.map((index) => `k<${index}>`));
    yield edit('names every parameter', plain, allNamed, alter(values, names, indices));
    yield edit('names all parameters', '', allNamed, `gd_add({field: "x", ${entry(values, names, indices)}})`);
    // An empty name keeps the old one.
    const kept = values.map(() => '');
    for (const at of range(count > 1 ? count : 0))
      yield edit(
        `keeps the other names when it changes name ${at + 1}`,
        allNamed,
        lineOf(indices.with(at, 0).map((index) => `k<${index}>`)),
        alter(values, kept.with(at, 'k'), indices.with(at, 0)),
      );
    if (label !== 'RAW')
      yield edit(
        'keeps every name when it changes an input',
        allNamed.replace(/ [abc] /, ' INDEX '),
        allNamed,
        alter(values, kept, indices),
      );
    if (/in_fields: \["\w"\]/.test(membersOf(values)))
      yield edit(
        'passes over a second input',
        plain,
        plain,
        alter(values).replace(/(in_fields: \["\w")/, '$1, "INDEX"'),
      );
    const hidden = entry(values).includes('flags')
      ? entry(values.with(0, 9)).replace(COMPLEX, `${COMPLEX} | GD_EN_HIDDEN`)
      : `${entry(values.with(0, 9))}, flags: GD_EN_HIDDEN`;
    yield {
      name: `gd_alter_entry keeps a ${label} hidden`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      steps: [
        dirfileFor([plain], `x ${plain}`, '/HIDDEN x'),
        OPEN_TO_WRITE,
        `gd_alter_entry("x", {${hidden}}, 0)`,
        lookTwice(ask('hidden entry', 'x')),
      ],
    };
    yield {
      name: `gd_alter_entry with nothing new leaves the file of a ${label} alone`,
      spec: 'gd_metaflush(3) DESCRIPTION',
      steps: [
        dirfile(plain),
        OPEN_TO_WRITE,
        alter(values).replace(/GD_WINDOP_\w+/, 'GD_WINDOP_UNK'),
        'gd_close()',
        'bytes("d/format")',
      ],
    };
  }
}

function* namedRates() {
  const start = (rate) => [
    format('/ENCODING none', 'j CONST UINT8 2', 'k CONST UINT8 4', `x RAW UINT8 ${rate}`),
    data('x', 'UINT8', range(8, 1)),
    OPEN_TO_WRITE,
  ];
  const STEPS = [
    'gd_alter_raw("x", GD_INT16, 0, 1)',
    'gd_alter_raw("x", GD_INT16, 0, 0)',
    'gd_alter_raw("x", GD_NULL, 1, 1)',
    'gd_alter_raw("x", GD_NULL, 1, 0)',
    'gd_alter_spec("x RAW UINT8 k", 1)',
    'gd_alter_spec("x RAW UINT8 absent", 1)',
    'gd_alter_spec("x RAW UINT8 j", 1)',
  ];
  for (const [rate, step, isRead] of product(['2', 'j'], STEPS, [false, true]))
    yield {
      name: `${step} on ${isRead ? 'a read' : 'an unread'} field of rate ${rate}`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      steps: [start(rate), isRead ? read('x') : [], step, lookTwice(ask('entry', 'x'), read('x', 'INT16', 0, 20))],
    };
}

function* scalarsThatChange() {
  for (const [line, edits] of product(
    ['PHASE INDEX j', 'PHASE INDEX j<2>', 'PHASE INDEX k', 'PHASE INDEX k<0>', 'LINCOM INDEX z.i j.r'],
    [
      [],
      ['gd_put_constant("j", GD_UINT8, UINT8[5])', 'gd_put_constant("j", GD_UINT8, UINT8[6])'],
      ['j', 'k', 'z'].map((name) => `gd_delete("${name}", GD_DEL_DEREF)`),
      ['j', 'k', 'z'].map((name) => `gd_delete("${name}", 0)`),
    ],
  ))
    yield {
      name: `${line} is looked at after ${edits[0] ?? 'no edit'}`,
      spec: 'dirfile-format(5) Field Parameters',
      steps: [
        format('j CONST UINT8 2', 'k CARRAY UINT8 3 1', 'z CONST COMPLEX128 1;4', `x ${line}`),
        OPEN_TO_WRITE,
        edits.map((step) => [read('x'), step]),
        lookTwice(lookAt('x', '')),
      ],
    };
}

export default function* cases() {
  yield* onePlace();
  yield* namedRates();
  yield* scalarsThatChange();
}
