// Edits that are closed with no look first. A look makes GetData work values out again, which can hide a bad edit.
import { NAMED_MEMBERS, PARAMETERS } from './adding.mjs';
import { dirfileFor, lookAt, VECTORS } from '../entries.mjs';
import { ask, data, file, FILES, format, OPEN_TO_WRITE, product, read, REOPEN } from '../steps.mjs';

/** The complex functions, given only real numbers. */
const madeReal = (text) =>
  /^\[\d/.test(text)
    ? text.replace(/([-\d.]+), [-\d.]+/g, (_, real) => `${Number(real) || 3}${real.endsWith('.0') ? '.0' : ''}, 0.0`)
    : text;

function* entries() {
  for (const { label, functions, parts, line, afterAltering } of VECTORS) {
    for (const isReal of functions.startsWith('c') ? [false, true] : [false]) {
      const [first, other] = [0, 1].map((which) => parts.map((part) => (isReal ? madeReal(part[which]) : part[which])));
      const [from, to] = [line(...other), line(...first)];
      for (const [step, before] of [
        [`gd_add_${functions}("x", ${first.join(', ')}, 0)`, []],
        [`gd_alter_${functions}("x", ${[...first, ...afterAltering].join(', ')})`, `x ${from}`],
      ])
        yield {
          name: `${step.split('_', 2).join('_')}_${label}${isReal ? ' of real numbers' : ''} is closed unseen`,
          spec: 'gd_close(3) DESCRIPTION',
          steps: [dirfileFor([from, to], before), OPEN_TO_WRITE, step, REOPEN, lookAt('x', to)],
          outcome: dirfileFor([from, to], `x ${to}`),
        };
    }
  }
  const VALUES = { j: 2, 'k<0>': 3, 'k<1>': 1, 'k<2>': 5 };
  for (const line of Object.keys(NAMED_MEMBERS))
    yield {
      name: `${line} loses its scalars, and is closed unseen`,
      spec: 'gd_delete(3) DESCRIPTION',
      steps: [
        dirfileFor([line], PARAMETERS, `x ${line}`),
        OPEN_TO_WRITE,
        ['j', 'k'].map((name) => `gd_delete("${name}", GD_DEL_DEREF)`),
        REOPEN,
        read('x'),
      ],
      outcome: dirfileFor([line], `x ${line.replace(/\bj\b|k<\d>/g, (word) => VALUES[word])}`),
    };
}

function* fragmentsOfEachEdit() {
  const start = [
    format('/INCLUDE one', '/INCLUDE two'),
    file('one', 'x STRING s', 'x/m STRING t'),
    file('two', '/ALIAS o x'),
    OPEN_TO_WRITE,
  ];
  for (const step of [
    'gd_hide("x")',
    'gd_hide("x/m")',
    'gd_alter_affixes(1, "P", null)',
    'gd_fragment_namespace(1, "n")',
    'gd_rename("x", "y", 0)',
    'gd_rename("x/m", "n", 0)',
    'gd_delete("x/m", 0)',
    'gd_madd_alias("x", "n", "o")',
    'gd_move("o", 1, 0)',
  ])
    yield {
      name: `${step} in a fragment is closed unseen`,
      spec: 'gd_close(3) DESCRIPTION',
      isValid: true,
      steps: [start, step, REOPEN, [1, 2].map((at) => `gd_match_entries(null, ${at}, GD_ALL_ENTRIES, 0)`)],
    };
  for (const [from, to] of product(['', 'sub/', 'far/'], ['', 'sub/', 'far/']))
    yield {
      name: `a file is moved from d/${from} to d/${to}, and closed unseen`,
      spec: 'gd_move(3) DESCRIPTION',
      steps: [
        format('/ENCODING none', `/INCLUDE ${from}one`, `/INCLUDE ${to}two`),
        file(`${from}one`, 'x RAW UINT8 1'),
        file(`${to}two`),
        data(`${from}x`, 'UINT8', [1, 2]),
        OPEN_TO_WRITE,
        'gd_move("x", 2, GD_REN_DATA)',
        REOPEN,
        read('x'),
        ask('raw_filename', 'x'),
        FILES,
      ],
      isValid: true,
    };
}

export default function* cases() {
  yield* entries();
  yield* fragmentsOfEachEdit();
}
