// Every way to add every kind of entry, followed by a look, a close, a reopen and a look.
import { dirfileFor, lookAt, SCALARS, valueOf, VECTORS } from '../entries.mjs';
import { PARAMETRISED, withScalars } from '../format-syntax/grammar.mjs';
import {
  ask,
  encodingFlag,
  ENCODINGS,
  file,
  FILES,
  format,
  isComplex,
  lookTwice,
  open,
  OPEN_TO_WRITE,
  product,
  put,
  quoted,
  range,
  read,
  samples,
  TYPES,
} from '../steps.mjs';

const PARENT = 'p PHASE INDEX 0';

function added(name, line, step, { isMeta = false, others = [] } = {}) {
  const code = isMeta ? 'p/x' : 'x';
  const before = isMeta ? [PARENT, ...others] : others;
  const list = isMeta ? 'gd_mfield_list("p")' : 'gd_field_list()';
  return {
    name,
    spec: `${isMeta ? 'gd_madd_bit' : 'gd_add_bit'}(3) DESCRIPTION`,
    steps: [dirfileFor([line], before), OPEN_TO_WRITE, list, step, lookTwice(list, lookAt(code, line))],
    outcome: dirfileFor([line], before, `${code} ${line}`),
  };
}

function* everyWay(label, line, functions, args, members) {
  const entry = `{field: "x", field_type: GD_${line.split(' ')[0]}_ENTRY, ${members}}`;
  yield added(`gd_add_${label}`, line, `gd_add_${functions}("x", ${args}, 0)`);
  yield added(`gd_madd_${label}`, line, `gd_madd_${functions}("p", "x", ${args})`, { isMeta: true });
  if (functions.endsWith('89') || !members) return;
  yield added(`gd_add of ${line}`, line, `gd_add(${entry})`);
  yield added(`gd_madd of ${line}`, line, `gd_madd(${entry}, "p")`, { isMeta: true });
}

function* entries() {
  for (const { label, functions, parts, line, members } of VECTORS) {
    const args = parts.map(([first]) => first);
    yield* everyWay(label, line(...args), functions, args.join(', '), members(...args));
  }
  yield* everyWay('lincom of one term', 'LINCOM 1 a 2 5', 'lincom', '1, ["a"], [2.0], [5.0]');
  yield* everyWay(
    'lincom of three terms',
    'LINCOM 3 a 2 5 b 3 7 c 4 1',
    'lincom',
    '3, ["a", "b", "c"], [2.0, 3.0, 4.0], [5.0, 7.0, 1.0]',
  );
  yield* everyWay('clincom of one term', 'LINCOM 1 a 2 5;1', 'clincom', '1, ["a"], [2.0, 0.0], [5.0, 1.0]');
  yield* everyWay(
    'clincom of three real terms',
    'LINCOM 3 a 2 5 b 3 7 c 4 1',
    'clincom',
    '3, ["a", "b", "c"], [2.0, 0.0, 3.0, 0.0, 4.0, 0.0], [5.0, 0.0, 7.0, 0.0, 1.0, 0.0]',
  );
  for (const order of [1, 5]) {
    const a = range(order + 1, 2);
    yield* everyWay(
      `polynom of order ${order}`,
      `POLYNOM b ${a.join(' ')}`,
      'polynom',
      `${order}, "b", [${a.map((real) => `${real}.0`).join(', ')}]`,
    );
    yield* everyWay(
      `cpolynom of order ${order}`,
      `POLYNOM b ${a.map((real) => `${real};1`).join(' ')}`,
      'cpolynom',
      `${order}, "b", [${a.map((real) => `${real}.0, 1.0`).join(', ')}]`,
    );
  }
  yield* everyWay('bit of all 64', 'BIT a 0 64', 'bit', '"a", 0, 64');
  yield* everyWay('sbit of the last', 'SBIT a 63 1', 'sbit', '"a", 63, 1');
  yield* everyWay('mplex of no period', 'MPLEX a c 0', 'mplex', '"a", "c", 0, 0');
  yield* everyWay('string', SCALARS.STRING, 'string', '"some text"');
  yield* everyWay('sarray', SCALARS.SARRAY, 'sarray', '3, ["one", "t w o", "three"]');
  for (const type of TYPES) {
    const written = isComplex(type) ? ['100;1', '7;2'] : [100, 7];
    yield* everyWay(
      `const of ${type}`,
      `CONST ${type} ${written[0]}`,
      'const',
      `GD_${type}, GD_${type}, ${samples(type, [100])}`,
    );
    yield* everyWay(`carray of ${type}`, `CARRAY ${type} 100 7`, 'carray', `GD_${type}, 2, GD_INT16, INT16[100, 7]`);
  }
  for (const [line, members] of [
    ['CONST INT32 0', 'const_type: GD_INT32'],
    ['CARRAY FLOAT32 0 0 0', 'const_type: GD_FLOAT32, array_len: 3'],
    ['STRING ""', 'flags: 0'],
    ['SARRAY "" ""', 'array_len: 2'],
  ])
    yield added(
      `gd_add of ${line}`,
      line,
      `gd_add({field: "x", field_type: GD_${line.split(' ')[0]}_ENTRY, ${members}})`,
    );
}

function* lines() {
  for (const [kind, line] of Object.entries({
    ...PARAMETRISED,
    ...SCALARS,
    'a long CARRAY': `CARRAY UINT8 ${range(30).join(' ')}`,
    'a long SARRAY': `SARRAY ${range(30).join(' ')}`,
  })) {
    if (kind === 'RAW') continue;
    yield added(`gd_add_spec of ${kind}`, line, `gd_add_spec(${quoted(`x ${line}`)}, 0)`);
    yield added(`gd_madd_spec of ${kind}`, line, `gd_madd_spec(${quoted(`x ${line}`)}, "p")`, { isMeta: true });
    const named = !(kind in SCALARS) && !kind.includes('long') && withScalars(line, 'CARRAY');
    if (named)
      yield added(
        `gd_add_spec of ${kind} with named parameters`,
        named.line,
        `gd_add_spec(${quoted(`x ${named.line}`)}, 0)`,
        { others: named.scalars },
      );
  }
  const line = 'PHASE a 1';
  yield added('gd_add_spec of a metafield', line, `gd_add_spec("p/x ${line}", 0)`, { isMeta: true });
  yield added('gd_add_phase of a metafield', line, 'gd_add_phase("p/x", "a", 1, 0)', { isMeta: true });
  yield {
    ...added('gd_add_alias', line, 'gd_add_alias("x", "y", 0)', { others: [`y ${line}`] }),
    outcome: dirfileFor([line], `y ${line}`, '/ALIAS x y'),
  };
}

export const NAMED_MEMBERS = {
  'BIT a k<1> j': 'in_fields: ["a"], numbits: 1, scalar: ["k", "j"], scalar_ind: [1, -1]',
  'SBIT a j k<0>': 'in_fields: ["a"], numbits: 1, scalar: ["j", "k"], scalar_ind: [-1, 0]',
  'PHASE a k<1>': 'in_fields: ["a"], scalar: ["k"], scalar_ind: [1]',
  'RECIP b j': 'in_fields: ["b"], dividend: 1.0, scalar: ["j"], scalar_ind: [-1]',
  'LINCOM 2 a j 5 b 3 k<2>':
    'n_fields: 2, in_fields: ["a", "b"], m: [0.0, 3.0], b: [5.0, 0.0], scalar: ["j", null, null, null, "k", null], scalar_ind: [-1, -1, -1, -1, 2, -1]',
  'LINCOM 2 a 6 k<0> b k<1> 7':
    'n_fields: 2, in_fields: ["a", "b"], m: [6.0, 0.0], b: [0.0, 7.0], scalar: [null, "k", null, "k", null, null], scalar_ind: [-1, 1, -1, 0, -1, -1]',
  'POLYNOM a j 4 k<2>':
    'poly_ord: 2, in_fields: ["a"], a: [0.0, 4.0, 0.0], scalar: ["j", null, "k"], scalar_ind: [-1, -1, 2]',
  'WINDOW a b EQ j': 'in_fields: ["a", "b"], windop: GD_WINDOP_EQ, threshold: {i: 0n}, scalar: ["j"], scalar_ind: [-1]',
  'WINDOW a b LT k<0>':
    'in_fields: ["a", "b"], windop: GD_WINDOP_LT, threshold: {r: 0.0}, scalar: ["k"], scalar_ind: [0]',
  'WINDOW a b SET j':
    'in_fields: ["a", "b"], windop: GD_WINDOP_SET, threshold: {u: 0n}, scalar: ["j"], scalar_ind: [-1]',
  'MPLEX a b k<1> k<2>': 'in_fields: ["a", "b"], scalar: ["k", "k"], scalar_ind: [1, 2]',
};
export const PARAMETERS = ['j CONST UINT8 2', 'k CARRAY UINT8 3 1 5'];

function* namedParameters() {
  for (const [line, members] of Object.entries(NAMED_MEMBERS))
    yield added(
      `gd_add of ${line}`,
      line,
      `gd_add({field: "x", field_type: GD_${line.split(' ')[0]}_ENTRY, ${members}})`,
      { others: PARAMETERS },
    );
}

function* rawFields() {
  const ways = {
    gd_add_raw: 'gd_add_raw("x", GD_INT16, 2, 0)',
    gd_add_spec: 'gd_add_spec("x RAW INT16 2", 0)',
    gd_add: 'gd_add({field: "x", field_type: GD_RAW_ENTRY, data_type: GD_INT16, spf: 2})',
  };
  const look = lookTwice(
    lookAt('x', 'RAW'),
    'gd_reference(null)',
    'gd_nframes()',
    'gd_encoding(0)',
    ask('raw_filename', 'x'),
  );
  for (const [[way, step], encoding] of product(Object.entries(ways), ENCODINGS)) {
    yield {
      name: `${way} starts a new ${encoding} dirfile`,
      spec: 'gd_add_bit(3) DESCRIPTION',
      steps: [
        open(`GD_RDWR | GD_CREAT | ${encodingFlag(encoding)}`),
        step,
        put('x', 'INT16', 0, [4, -3, 2, 1]),
        'gd_flush(null)',
        look,
        FILES,
      ],
    };
  }
  for (const [way, step] of Object.entries({
    ...ways,
    'gd_add with a named rate': ways.gd_add.replace('spf: 2', 'spf: 1, scalar: ["j"], scalar_ind: [-1]'),
  })) {
    for (const first of ['', 'first RAW UINT8 1']) {
      yield {
        name: `${way} puts a ${first ? 'second' : 'first'} RAW field in a fragment`,
        spec: 'gd_add_bit(3) DESCRIPTION',
        steps: [
          format('/ENCODING none', PARAMETERS[0], first, '/INCLUDE sub/part'),
          file('sub/part'),
          OPEN_TO_WRITE,
          step.replace(/0\)$/, '1)').replace('{', '{fragment_index: 1, '),
          lookTwice(ask('entry raw_filename', 'x'), 'gd_reference(null)', read('x')),
          'files("d/sub")',
        ],
      };
    }
  }
}

function* underAffixes() {
  for (const [words, name] of [
    ['P_ _S', (word) => `P_${word}_S`],
    ['ns.', (word) => `ns.${word}`],
  ]) {
    const dirfile = (...lines) => [
      format(`/INCLUDE part ${words}`),
      file('part', 'i PHASE INDEX 1', 'j CONST UINT8 2', lines),
    ];
    const [x, i, j] = ['x', 'i', 'j'].map(name);
    for (const [way, step, line] of [
      ['gd_add_multiply', `gd_add_multiply("${x}", "${i}", "${i}", 1)`, 'x MULTIPLY i i'],
      ['gd_add_spec', 'gd_add_spec("x LINCOM i j 0", 1)', 'x LINCOM i j 0'],
      ['gd_add_alias', `gd_add_alias("${x}", "${i}", 1)`, '/ALIAS x i'],
      [
        'gd_add',
        `gd_add({field: "${x}", field_type: GD_PHASE_ENTRY, fragment_index: 1, in_fields: ["${i}"], scalar: ["${j}"], scalar_ind: [-1]})`,
        'x PHASE i j',
      ],
      ['gd_madd_phase', `gd_madd_phase("${i}", "x", "${i}", 3)`, 'i/x PHASE i 3'],
      ['gd_madd_spec', `gd_madd_spec("x PHASE i 3", "${i}")`, 'i/x PHASE i 3'],
      ['gd_madd_alias', `gd_madd_alias("${i}", "x", "${i}")`, '/ALIAS i/x i'],
    ]) {
      const code = way.includes('madd') ? `${i}/x` : x;
      yield {
        name: `${way} in a fragment included with ${words}`,
        spec: 'gd_add_bit(3) DESCRIPTION',
        steps: [
          dirfile(),
          OPEN_TO_WRITE,
          step,
          lookTwice(
            'gd_field_list()',
            ask('mfield_list aliases', i),
            ask('entry fragment_index', code),
            valueOf(code, ''),
          ),
        ],
        outcome: dirfile(line),
      };
    }
  }
}

export default function* cases() {
  yield* entries();
  yield* lines();
  yield* namedParameters();
  yield* rawFields();
  yield* underAffixes();
}
