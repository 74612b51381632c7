// Each call as the first on its field, before GetData has looked the field's inputs or parameters up.
import { NAMED_MEMBERS, PARAMETERS } from '../editing-fields/adding.mjs';
import { dirfileFor, lookAt, VECTORS } from '../entries.mjs';
import { PARAMETRISED, withScalars } from '../format-syntax/grammar.mjs';
import {
  ask,
  data,
  file,
  format,
  lookTwice,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  REOPEN,
} from '../steps.mjs';
import { DERIVED, inputsOf, needsOf } from '../vectors.mjs';

const spec = 'dirfile-format(5) Field Parameters';
const FIRST_CALLS = [
  'gd_native_type("x")',
  'gd_spf("x")',
  'gd_eof("x")',
  'gd_bof("x")',
  'gd_validate("x")',
  'gd_seek("x", 1, 0, GD_SEEK_SET)',
  'gd_tell("x")',
];

function* firstCalls() {
  for (const [kind, line] of Object.entries(PARAMETRISED)) {
    const { line: named, scalars } = withScalars(line, 'CONST');
    if (!named) continue;
    const dirfile = dirfileFor([line], scalars, `x ${named}`);
    yield {
      name: `each first call on ${kind} with named parameters`,
      spec,
      // GetData's pointers take a PHASE's shift the wrong way.
      steps: [
        dirfile,
        OPEN,
        FIRST_CALLS.filter((call) => !(kind.includes('PHASE') && call.includes('tell'))).map((call) => [call, REOPEN]),
      ],
    };
    if (/one term|BIT|RECIP|PHASE|WINDOW|MPLEX/.test(kind))
      yield {
        name: `a first write through ${kind} with named parameters`,
        spec,
        steps: [
          dirfile,
          OPEN_TO_WRITE,
          put('x', 'FLOAT64', 2, kind.includes('BIT') ? [1, 2] : [9, 3]),
          REOPEN,
          read(inputsOf(line)[0], 'UINT8', 0, 8),
        ],
      };
  }
  for (const [type, value] of [
    ['COMPLEX128', '2;3'],
    ['FLOAT64', '2'],
    ['COMPLEX64', '2;0'],
  ])
    for (const line of ['LINCOM a k 1', 'LINCOM 2 a 1 1 b 1 k', 'POLYNOM a k 1', 'POLYNOM a 1 1 k', 'RECIP a k'])
      yield {
        name: `${line} with k the ${type} ${value}`,
        spec,
        steps: [
          dirfileFor([line], `k CONST ${type} ${value}`, `x ${line}`),
          OPEN,
          ask('native_type', 'x'),
          REOPEN,
          read('x', 'COMPLEX128'),
          ask('entry', 'x'),
        ],
      };
}

/** One parameter at a time is given a name, so that no other causes the look-up. */
function* oneNamed() {
  for (const [kind, line] of Object.entries(PARAMETRISED)) {
    const words = line.split(' ');
    const { line: allNamed = line } = withScalars(line, 'CONST');
    for (const at of range(words.length).filter((place) => allNamed.split(' ')[place] !== words[place])) {
      const [named, scalar] = [words.with(at, 'k').join(' '), `k CONST INT16 ${Number(words[at]) + 1}`];
      const dirfile = (own) => dirfileFor([line], scalar, `x ${own}`);
      const each = (title, from, to) => ({
        name: `word ${at} of ${kind} alone ${title}`,
        spec: 'gd_alter_spec(3) DESCRIPTION',
        steps: [dirfile(from), OPEN_TO_WRITE, read('x'), `gd_alter_spec("x ${to}", 0)`, lookTwice(lookAt('x', to))],
        outcome: dirfile(to),
      });
      yield each('gets a name', line, named);
      yield each('loses its name', named, line);
    }
  }
  for (const [line, members] of Object.entries(NAMED_MEMBERS)) {
    const type = `field_type: GD_${line.split(' ')[0]}_ENTRY`;
    for (const [stand, title] of [
      ['null', 'made numbers'],
      ['""', 'kept'],
    ])
      yield {
        name: `the unread names in ${line} are ${title}`,
        spec: 'gd_alter_entry(3) DESCRIPTION',
        steps: [
          dirfileFor([line], PARAMETERS, `x ${line}`),
          OPEN_TO_WRITE,
          `gd_alter_entry("x", {${type}, ${members.replace(/scalar: \[.*?\]/, (list) => list.replace(/"[jk]"/g, stand))}}, 0)`,
          'gd_add_string("filler", "takes up whatever memory was freed", 0)',
          'gd_add_phase("more", "a", 1, 0)',
          lookTwice(lookAt('x', line)),
        ],
      };
  }
  for (const [call, line] of [
    ['polynom("x", 0, "b", null)', 'POLYNOM a j 4 k<2>'],
    ['cpolynom("x", 0, "b", null)', 'POLYNOM a j 4 k<2>'],
    ['lincom("x", 0, ["b"], null, null)', 'LINCOM a j k<2>'],
    ['clincom("x", 0, ["b"], null, null)', 'LINCOM a j k<2>'],
    ['crecip("x", "b", [0.0, 0.0])', 'RECIP a j'],
    ['crecip89("x", "b", [0.0, 0.0])', 'RECIP a j'],
    ...product(['crecip', 'crecip89'], ['[3.0, 0.0]', '[0.0, 3.0]']).map(([name, value]) => [
      `${name}("x", null, ${value})`,
      'RECIP a j',
    ]),
  ])
    yield {
      name: `gd_alter_${call} on the unread ${line}`,
      spec: 'gd_alter_bit(3) DESCRIPTION',
      steps: [
        dirfileFor([line, 'b'], PARAMETERS, `x ${line}`),
        OPEN_TO_WRITE,
        `gd_alter_${call}`,
        lookTwice(lookAt('x', line)),
      ],
    };
}

function* unfitInputs() {
  for (const { label, functions, parts, afterAltering } of VECTORS) {
    const kept = [...parts.map(([value, , keep = value]) => keep), ...afterAltering];
    for (const [field, what] of [
      ['absent', 'an absent field'],
      ['k', 'a field of another kind'],
    ])
      yield {
        name: `gd_alter_${label} with nothing to change refuses ${what}`,
        spec: 'gd_alter_bit(3) RETURN VALUE',
        refused: true,
        steps: [format('k STRING s'), OPEN_TO_WRITE, `gd_alter_${functions}("${field}", ${kept.join(', ')})`],
      };
  }
  for (const [[kind, line], [fault, defined]] of product(Object.entries(DERIVED), [
    ['a scalar', (name) => `${name} CONST UINT8 1`],
    ['a loop', (name) => `${name} PHASE x 0`],
  ])) {
    for (const input of inputsOf(line)) {
      const { lines, files } = needsOf(line);
      const own = lines.map((other) => (other.startsWith(`${input} RAW`) ? defined(input) : other));
      yield {
        name: `each call on ${kind} whose ${input} is ${fault}`,
        spec: 'gd_eof(3) RETURN VALUE',
        refused: true,
        onlyRefusals: true,
        steps: [format(own, `x ${line}`), files, OPEN, FIRST_CALLS.map((call) => [call, REOPEN])],
      };
    }
  }
}

/** The complex functions, with an imaginary part in one place or in none. */
function* oneComplex() {
  const KINDS = [
    ['cpolynom', 3, (all) => `2, "a", [${all}]`, (words) => `POLYNOM a ${words.join(' ')}`],
    [
      'clincom',
      4,
      (all) => `2, ["a", "b"], [${all.slice(0, 2)}], [${all.slice(2)}]`,
      ([m, n, b, c]) => `LINCOM 2 a ${m} ${b} b ${n} ${c}`,
    ],
    ['crecip', 1, (all) => `"a", [${all}]`, (words) => `RECIP a ${words}`],
  ];
  for (const [functions, count, argumentsOf, lineOf] of KINDS) {
    for (const place of range(count + 1, -1)) {
      const args = argumentsOf(range(count).map((at) => `${at + 2}.0, ${at === place ? 1 : 0}.0`));
      const line = lineOf(range(count).map((at) => `${at + 2}${at === place ? ';1' : ''}`));
      const old = `x ${lineOf(range(count).map(() => '9;9'))}`;
      for (const [step, before] of [
        [`gd_add_${functions}("x", ${args}, 0)`, []],
        [`gd_alter_${functions}("x", ${args})`, old],
      ])
        yield {
          name: `${step.split('(')[0]} makes ${line}`,
          spec: 'gd_add_bit(3) DESCRIPTION',
          steps: [
            dirfileFor([line], before),
            OPEN_TO_WRITE,
            step,
            lookTwice(ask('native_type', 'x'), lookAt('x', line)),
          ],
          outcome: dirfileFor([line], `x ${line}`),
        };
    }
  }
}

function* slicesOfConstants() {
  const slices = product(
    ['get', 'put'],
    [
      [0, 1],
      [0, 2],
      [1, 1],
      [2, 1],
    ],
  );
  for (const [call, [first, count]] of slices)
    yield {
      name: `gd_${call}_sarray_slice takes ${count} from ${first} of a STRING`,
      spec: 'gd_get_sarray_slice(3) DESCRIPTION',
      steps: [
        format('s STRING old'),
        OPEN_TO_WRITE,
        `gd_${call}_sarray_slice("s", ${first}, ${count}${call === 'put' ? `, ${JSON.stringify(range(count).map(String))}` : ''})`,
        lookTwice(ask('get_string', 's')),
      ],
    };
  for (const [call, [first, count]] of slices)
    yield {
      name: `gd_${call}_carray_slice takes ${count} from ${first} of a CONST`,
      spec: 'gd_get_carray_slice(3) DESCRIPTION',
      steps: [
        format('k CONST UINT8 7'),
        OPEN_TO_WRITE,
        `gd_${call}_carray_slice("k", ${first}, ${count}, GD_UINT8${call === 'put' ? `, UINT8[${range(count, 1)}]` : ''})`,
        lookTwice('gd_get_constant("k", GD_UINT8)'),
      ],
    };
}

function* complexWrites() {
  for (const ys of [
    '1 2 3 4',
    '4 3 2 1',
    '1 1 2 3',
    '1 2 2 3',
    '3 2 1 1',
    '1 3 2 2',
    '1 1 3 2',
    '2 1 1 3',
    '2 1 3 4',
    '1 2 4 3',
    '1 3 3 2',
  ])
    yield {
      name: `a write through a LINTERP table that goes ${ys}`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        format('a RAW FLOAT64 1', 'x LINTERP a table'),
        data('a', 'FLOAT64', [0]),
        file(
          'table',
          ys.split(' ').map((y, at) => `${2 * at} ${y}`),
        ),
        OPEN_TO_WRITE,
        put('x', 'FLOAT64', 0, [1.5, 2.5]),
        read('a'),
      ],
    };
  for (const [type, rate] of product(['COMPLEX64', 'COMPLEX128'], [1, 2, 3]))
    yield {
      name: `${type} at rate ${rate} is written whole through a MPLEX`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        format(`a RAW ${type} ${rate}`, `b RAW UINT8 ${rate}`, 'x MPLEX a b 2'),
        data('a', type, range(6, 1)),
        data('b', 'UINT8', [2, 2, 0, 2, 2, 2]),
        OPEN_TO_WRITE,
        put('x', type, 0, range(6, 20)),
        REOPEN,
        read('a', type, 0, 6),
      ],
    };
}

export default function* cases() {
  yield* firstCalls();
  yield* oneNamed();
  yield* unfitInputs();
  yield* oneComplex();
  yield* slicesOfConstants();
  yield* complexWrites();
}
