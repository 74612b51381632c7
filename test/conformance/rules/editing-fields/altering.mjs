// Every way to alter every kind of entry, and to set a scalar's value.
import { NAMED_MEMBERS, PARAMETERS } from './adding.mjs';
import { dirfileFor, lookAt, SCALARS, valueOf, VECTORS } from '../entries.mjs';
import { withScalars } from '../format-syntax/grammar.mjs';
import {
  ask,
  data,
  ENCODINGS,
  file,
  FILES,
  format,
  isComplex,
  lookTwice,
  OPEN_TO_WRITE,
  product,
  put,
  quoted,
  range,
  read,
  samples,
  TYPES,
} from '../steps.mjs';

/** The first look fills whatever GetData remembers of the field. */
function altered(name, from, to, step, { code = 'x', others = [], spec = 'gd_alter_bit(3) DESCRIPTION' } = {}) {
  const dirfile = (line) => dirfileFor([from, to], others, `${code} ${line}`);
  return {
    name,
    spec,
    steps: [dirfile(from), OPEN_TO_WRITE, valueOf(code, from), step, lookTwice(lookAt(code, to))],
    outcome: dirfile(to),
  };
}

const alterEntry = (line, members, recode = 0) =>
  `gd_alter_entry("x", {field_type: GD_${line.split(' ')[0]}_ENTRY, ${members}}, ${recode})`;

function* vectors() {
  for (const { label, functions, parts, line, members, afterAltering } of VECTORS) {
    const [first, other] = [0, 1].map((which) => parts.map((part) => part[which]));
    const kept = parts.map(([value, , keep = value]) => keep);
    const [from, to] = [line(...first), line(...other)];
    const call = (args) => `gd_alter_${functions}("x", ${[...args, ...afterAltering].join(', ')})`;
    yield altered(`gd_alter_${label} changes everything`, from, to, call(other));
    yield altered(`gd_alter_${label} changes nothing`, from, from, call(kept));
    for (const at of parts.keys()) {
      if (first[at] !== other[at])
        yield altered(
          `gd_alter_${label} changes argument ${at + 1} alone`,
          from,
          line(...first.with(at, other[at])),
          call(kept.with(at, other[at])),
        );
    }
    if (functions.endsWith('89')) continue;
    yield altered(`gd_alter_entry to ${to}`, from, to, alterEntry(to, members(...other)), {
      spec: 'gd_alter_entry(3) DESCRIPTION',
    });
    const spec = 'gd_alter_spec(3) DESCRIPTION';
    yield altered(`gd_alter_spec to ${to}`, from, to, `gd_alter_spec(${quoted(`x ${to}`)}, 0)`, { spec });
    yield altered(`gd_malter_spec to ${to}`, from, to, `gd_malter_spec(${quoted(`x ${to}`)}, "p", 0)`, {
      spec,
      code: 'p/x',
      others: ['p PHASE INDEX 0'],
    });
  }
  for (const [from, to, step] of [
    [
      'LINCOM 1 a 2 5',
      'LINCOM 3 a 1 2 b 3 4 c 5 6',
      'lincom("x", 3, ["a", "b", "c"], [1.0, 3.0, 5.0], [2.0, 4.0, 6.0])',
    ],
    ['LINCOM 3 a 1 2 b 3 4 c 5 6', 'LINCOM 1 a 1 2', 'lincom("x", 1, null, null, null)'],
    ['LINCOM 1 a 2;1 5;1', 'LINCOM 1 a 3 4', 'lincom("x", 1, null, [3.0], [4.0])'],
    [
      'LINCOM 1 a 2 5',
      'LINCOM 3 a 1;1 2 b 3 4 c 5 6;1',
      'clincom("x", 3, ["a", "b", "c"], [1.0, 1.0, 3.0, 0.0, 5.0, 0.0], [2.0, 0.0, 4.0, 0.0, 6.0, 1.0])',
    ],
    ['LINCOM 2 a 1;1 2 b 3 4', 'LINCOM 1 a 1;1 2', 'clincom("x", 1, null, null, null)'],
    ['POLYNOM b 1 2', 'POLYNOM b 6 5 4 3 2 1', 'polynom("x", 5, null, [6.0, 5.0, 4.0, 3.0, 2.0, 1.0])'],
    ['POLYNOM b 1 2 3 4', 'POLYNOM b 1 2', 'polynom("x", 1, null, null)'],
    ['POLYNOM b 1;1 2', 'POLYNOM b 3 4', 'polynom("x", 1, null, [3.0, 4.0])'],
    [
      'POLYNOM b 1 2',
      'POLYNOM b 6 5 4 3 2 1;1',
      'cpolynom("x", 5, null, [6.0, 0.0, 5.0, 0.0, 4.0, 0.0, 3.0, 0.0, 2.0, 0.0, 1.0, 1.0])',
    ],
    ['POLYNOM b 1;1 2 3', 'POLYNOM b 1;1 2', 'cpolynom("x", 1, null, null)'],
    ['RECIP b 4;4', 'RECIP b 8', 'recip("x", null, 8.0)'],
    ['RECIP b 4;4', 'RECIP b 8', 'crecip("x", null, [8.0, 0.0])'],
    ['BIT a 1 2', 'BIT a 63 1', 'bit("x", null, 63, 1)'],
  ])
    yield altered(`gd_alter_${step.split('(')[0]} turns ${from} into ${to}`, from, to, `gd_alter_${step}`);
}

function* namedParameters() {
  const options = { others: PARAMETERS, spec: 'gd_alter_entry(3) DESCRIPTION' };
  const values = { j: 2, 'k<0>': 3, 'k<1>': 1, 'k<2>': 5 };
  for (const [named, members] of Object.entries(NAMED_MEMBERS)) {
    const [plain, literal] = [() => 4, (word) => values[word]].map((value) => named.replace(/\bj\b|k<\d>/g, value));
    const withoutNames = (stand) => members.replace(/scalar: \[.*?\]/, (list) => list.replace(/"[jk]"/g, stand));
    yield altered(`gd_alter_entry names the parameters of ${named}`, plain, named, alterEntry(named, members), options);
    yield altered(
      `gd_alter_spec names the parameters of ${named}`,
      plain,
      named,
      `gd_alter_spec("x ${named}", 0)`,
      options,
    );
    yield altered(`gd_alter_spec gives numbers to ${named}`, named, plain, `gd_alter_spec("x ${plain}", 0)`, options);
    // The page leaves open which value a parameter takes when it loses its name and is given another.
    yield {
      ...altered(
        `gd_alter_entry drops the names in ${named}`,
        named,
        literal,
        alterEntry(named, withoutNames('""')),
        options,
      ),
      outcome: undefined,
    };
    yield {
      ...altered(
        `gd_alter_entry keeps the names in ${named}`,
        named,
        named,
        alterEntry(named, withoutNames('null')),
        options,
      ),
      outcome: undefined,
    };
    const orphan = [dirfileFor([named], `x ${named}`), OPEN_TO_WRITE];
    yield {
      name: `gd_alter_entry cannot drop absent names in ${named}`,
      spec: options.spec,
      refused: true,
      steps: [orphan, alterEntry(named, withoutNames('""'))],
    };
    yield {
      name: `gd_alter_entry cannot take a STRING's value in ${named}`,
      spec: options.spec,
      refused: true,
      steps: [
        dirfileFor([named], 'j STRING s', 'k STRING s', `x ${named}`),
        OPEN_TO_WRITE,
        alterEntry(named, withoutNames('""')),
      ],
    };
    yield {
      name: `${named} follows its scalars`,
      spec: 'gd_put_carray_slice(3) DESCRIPTION',
      steps: [
        dirfileFor([named], PARAMETERS, `x ${named}`),
        OPEN_TO_WRITE,
        read('x'),
        'gd_put_constant("j", GD_UINT8, UINT8[1])',
        'gd_put_carray("k", GD_UINT8, UINT8[2, 2, 4])',
        lookTwice(lookAt('x', named)),
      ],
      outcome: dirfileFor([named], 'j CONST UINT8 1', 'k CARRAY UINT8 2 2 4', `x ${named}`),
    };
  }
}

/** A parameter that is kept keeps its scalar, and one that is given loses it. */
function* typedOverNamed() {
  for (const { label, functions, parts, line, afterAltering } of VECTORS) {
    const literal = line(...parts.map(([first]) => first));
    const { line: named, scalars: others } = !literal.includes(';') && withScalars(literal, 'CONST');
    if (!named || literal.includes('.5')) continue;
    const kept = parts.map(([value, , keep = value]) => keep);
    for (const [at, [first, other]] of parts.entries()) {
      if (first === other) continue;
      const step = `gd_alter_${functions}("x", ${[...kept.with(at, other), ...afterAltering].join(', ')})`;
      const to = line(...parts.map(([value]) => value).with(at, other));
      yield {
        ...altered(`gd_alter_${label} changes argument ${at + 1} among named parameters`, named, to, step, { others }),
        outcome: undefined,
      };
    }
  }
}

function* scalars() {
  const WIDE = ['UINT8', 'INT16', 'UINT64', 'INT64', 'FLOAT32', 'FLOAT64', 'COMPLEX128'];
  for (const [from, to] of product(WIDE, WIDE)) {
    yield altered(
      `gd_alter_const from ${from} to ${to}`,
      `CONST ${from} 100`,
      `CONST ${to} 100`,
      `gd_alter_const("x", GD_${to})`,
    );
    yield altered(
      `gd_alter_carray from ${from} to ${to}`,
      `CARRAY ${from} 100 7`,
      `CARRAY ${to} 100 7 0`,
      `gd_alter_carray("x", GD_${to}, 3)`,
    );
  }
  const spec = 'gd_put_carray_slice(3) DESCRIPTION';
  for (const type of TYPES) {
    const [one, two] = isComplex(type) ? ['100;1', '7;2'] : [100, 7];
    yield altered(
      `gd_put_constant of ${type}`,
      `CONST ${type} 1`,
      `CONST ${type} ${one}`,
      `gd_put_constant("x", GD_${type}, ${samples(type, [100])})`,
      { spec },
    );
    yield altered(
      `gd_put_carray_slice of ${type}`,
      `CARRAY ${type} 1 2 3 4`,
      `CARRAY ${type} 1 ${one} ${two} 4`,
      `gd_put_carray_slice("x", 1, 2, GD_${type}, ${samples(type, [100, 7])})`,
      { spec },
    );
  }
  const { CONST, CARRAY, STRING, SARRAY } = SCALARS;
  for (const [from, to, step] of [
    [CONST, CONST, 'gd_alter_const("x", GD_NULL)'],
    [CONST, 'CONST FLOAT32 2.5', 'gd_alter_spec("x CONST FLOAT32 2.5", 0)'],
    [CONST, 'CONST FLOAT64 -5', alterEntry(CONST, 'const_type: GD_FLOAT64')],
    [CARRAY, CARRAY, 'gd_alter_carray("x", GD_NULL, 0)'],
    [CARRAY, 'CARRAY FLOAT32 1.5', 'gd_alter_carray("x", GD_NULL, 1)'],
    [CARRAY, 'CARRAY FLOAT64 1.5 -2 3', 'gd_alter_carray("x", GD_FLOAT64, 0)'],
    [CARRAY, 'CARRAY INT8 4 5', 'gd_alter_spec("x CARRAY INT8 4 5", 0)'],
    [CARRAY, 'CARRAY FLOAT32 4 5 6', 'gd_put_carray("x", GD_UINT8, UINT8[4, 5, 6])'],
    [CARRAY, 'CARRAY FLOAT32 1.5 -2 6', 'gd_put_carray_slice("x", 2, 1, GD_UINT8, UINT8[6])'],
    [CARRAY, 'CARRAY FLOAT32 6 -2 3', 'gd_put_constant("x", GD_UINT8, UINT8[6])'],
    [STRING, 'STRING other', 'gd_alter_spec("x STRING other", 0)'],
    [STRING, 'STRING ""', 'gd_put_string("x", "")'],
    [
      STRING,
      String.raw`STRING "a\\b \"c\" #d\te\x01\x1f\x7f°"`,
      String.raw`gd_put_string("x", "a\\b \"c\" #d\te\u0001\u001f\u007f°")`,
    ],
    [SARRAY, SARRAY, 'gd_alter_sarray("x", 0)'],
    [SARRAY, 'SARRAY one', 'gd_alter_sarray("x", 1)'],
    [SARRAY, `${SARRAY} "" ""`, 'gd_alter_sarray("x", 5)'],
    [SARRAY, 'SARRAY p q', 'gd_alter_spec("x SARRAY p q", 0)'],
    [SARRAY, 'SARRAY p q r', 'gd_put_sarray("x", ["p", "q", "r"])'],
    [SARRAY, 'SARRAY one q r', 'gd_put_sarray_slice("x", 1, 2, ["q", "r"])'],
    [SARRAY, 'SARRAY p "t w o" three', 'gd_put_string("x", "p")'],
  ])
    yield altered(`${step.split('(')[0]} turns ${from} into ${to}`, from, to, step);
}

function* rawFields() {
  const VALUES = range(12, 1);
  const CHANGES = [
    ['INT16', 2, VALUES],
    ['UINT16', 2, VALUES],
    ['UINT8', 2, VALUES],
    ['INT16', 4, VALUES.flatMap((value) => [value, value])],
    ['INT32', 1, VALUES.filter((value) => value % 2)],
    ['INT16', 3, range(18).map((at) => VALUES[Math.floor((at * 2) / 3)])],
  ];
  for (const [encoding, [type, rate, values]] of product(ENCODINGS, CHANGES)) {
    yield {
      name: `gd_alter_raw recodes ${encoding} to ${type} at rate ${rate}`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      steps: [
        format(`/ENCODING ${encoding}`, 'x RAW INT16 2'),
        OPEN_TO_WRITE,
        put('x', 'INT16', 0, VALUES),
        'gd_flush(null)',
        `gd_alter_raw("x", GD_${type}, ${rate}, 1)`,
        lookTwice(ask('entry', 'x'), read('x', type, 0, 30)),
        FILES,
      ],
      outcome: [format(`x RAW ${type} ${rate}`), data('x', type, values)],
    };
  }
  for (const type of TYPES) {
    yield {
      name: `gd_alter_raw resamples ${type}`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      steps: [
        format(`x RAW ${type} 3`),
        data('x', type, VALUES),
        OPEN_TO_WRITE,
        'gd_alter_raw("x", GD_NULL, 2, 1)',
        lookTwice(read('x', type, 0, 30)),
      ],
    };
  }
  for (const [line, flags] of [
    ['', 'GD_EN_HIDDEN'],
    ['/HIDDEN x', '0'],
  ]) {
    yield {
      name: `gd_alter_entry with the flags ${flags}`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      steps: [
        format('x PHASE INDEX 1', line),
        OPEN_TO_WRITE,
        alterEntry('PHASE', `in_fields: ["INDEX"], shift: 1, flags: ${flags}`),
        lookTwice(ask('hidden entry', 'x')),
      ],
    };
  }
  const options = { others: PARAMETERS };
  for (const [to, step] of [
    ['RAW UINT8 1', 'gd_alter_raw("x", GD_NULL, 0, 1)'],
    ['RAW INT8 1', 'gd_alter_raw("x", GD_INT8, 0, 0)'],
    ['RAW UINT8 3', 'gd_alter_raw("x", GD_NULL, 3, 0)'],
    ['RAW INT8 3', 'gd_alter_spec("x RAW INT8 3", 0)'],
    ['RAW UINT8 k<0>', alterEntry('RAW', 'data_type: GD_NULL, spf: 0, scalar: ["k"], scalar_ind: [0]')],
  ])
    yield altered(`${step.split('(')[0]} leaves the file of ${to}`, 'RAW UINT8 1', to, step, options);
  yield {
    name: 'gd_alter_spec recodes under a frame offset and another byte order',
    spec: 'gd_alter_spec(3) DESCRIPTION',
    steps: [
      format('/ENDIAN big', '/FRAMEOFFSET 2', 'x RAW UINT16 1'),
      'write("d/x", hex"00010002")',
      OPEN_TO_WRITE,
      'gd_alter_spec("x RAW UINT32 2", 1)',
      lookTwice(read('x', 'UINT32', 4, 9)),
    ],
    outcome: [format('/FRAMEOFFSET 2', 'x RAW UINT32 2'), data('x', 'UINT32', [1, 1, 2, 2])],
  };
  for (const place of ['moved', 'sub/moved', '$DIR/d/sub/moved']) {
    yield {
      name: `gd_alter_linterp moves its table to ${place}`,
      spec: 'gd_alter_bit(3) DESCRIPTION',
      steps: [
        format('x LINTERP INDEX table'),
        file('table', '0 1', '1 3'),
        'mkdir("d/sub")',
        OPEN_TO_WRITE,
        `gd_alter_linterp("x", null, "${place}", 1)`,
        lookTwice(lookAt('x', ''), ask('linterp_tablename', 'x')),
        FILES,
      ],
    };
  }
}

export default function* cases() {
  yield* vectors();
  yield* namedParameters();
  yield* typedOverNamed();
  yield* scalars();
  yield* rawFields();
}
