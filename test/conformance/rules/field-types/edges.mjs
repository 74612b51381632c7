// Samples at the edges: of an input that is one sample short, of a list, of a table, of a search, and of 64 bits.
import { dirfileFor, lookAt } from '../entries.mjs';
import {
  ask,
  cycled,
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
import { DERIVED, inputsOf, returnTypeOf, SEVERAL_INPUTS, withField } from '../vectors.mjs';

const spec = 'dirfile-format(5) Field Types';

function* shortInputs() {
  for (const [[kind, line], [fast, slow], length] of product(
    Object.entries(SEVERAL_INPUTS),
    [
      [1, 1],
      [3, 1],
      [1, 3],
      [4, 2],
    ],
    [1, 3],
  )) {
    const [first, ...others] = inputsOf(line);
    const shapes = (short) => ({
      [first]: { rate: fast, length: 6 * fast },
      ...Object.fromEntries(others.map((name) => [name, { rate: slow, length: name === short ? length : 6 * slow }])),
    });
    for (const short of others)
      yield {
        name: `${kind} at rates ${fast}:${slow}, with ${length} samples in ${short}`,
        spec,
        steps: [
          withField(line, shapes(short)),
          OPEN,
          [1, 2, 4].map((frames) => read('x', 'FLOAT64', 0, frames * fast)),
        ],
      };
  }
}

function* suffixes() {
  for (const [[kind, line], suffix] of product(Object.entries(DERIVED), ['i', 'm']))
    for (const input of inputsOf(line))
      yield {
        name: `${kind} takes ${input}.${suffix} from a complex field`,
        spec: 'dirfile-format(5) Field Codes',
        steps: [
          withField(line.replace(new RegExp(`\\b${input}\\b`), `${input}.${suffix}`), {
            [input]: { type: 'COMPLEX128', values: [0] },
          }),
          OPEN,
          read('x', returnTypeOf(line), 2, 3),
          ask('native_type', 'x'),
        ],
      };
  for (const type of ['UINT8', 'FLOAT64', 'COMPLEX128'])
    yield {
      name: `a real field has no imaginary part as ${type}, in a sum either`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [
        format('a RAW UINT8 1', 'x LINCOM a 1 0 a.i 1 0', 'y MULTIPLY a a.i'),
        data('a', 'UINT8', range(8, 1)),
        OPEN,
        ['a', 'a.i', 'x', 'y'].map((code) => read(code, type, 0, 8)),
      ],
    };
}

function* nearIdentities() {
  for (const [scale, offset] of product(['1', '1;1', '0', '2'], ['0', '1', '0;1', '1;1']))
    yield {
      name: `LINCOM with the scale ${scale} and the offset ${offset}`,
      spec,
      steps: [withField(`LINCOM a ${scale} ${offset}`), OPEN, read('x', 'COMPLEX128')],
    };
  for (const kind of ['INDIR n list', 'SINDIR n words'])
    yield {
      name: `${kind.split(' ')[0]} with indices on both sides of its list`,
      spec,
      steps: [
        withField(kind, { n: { type: 'INT8', values: [3, 4, 0, -1, 1, 5, 5, 2] } }),
        OPEN,
        read('x', returnTypeOf(kind), 0, 8),
        read('x', 'NULL', 0, 8),
      ],
    };
  for (const [test, type] of product(['EQ', 'NE', 'SET', 'CLR'], ['INT64', 'UINT64']))
    yield {
      name: `WINDOW ${test} tells ${type} values apart that are one double`,
      spec,
      steps: [
        withField(`WINDOW a b ${test} ${/EQ|NE/.test(test) ? '9007199254740993' : '1'}`, {
          b: { type, values: ['9007199254740992', '9007199254740993'] },
        }),
        OPEN,
        read('x', 'UINT8'),
      ],
    };
  for (const [test, threshold] of product(['EQ', 'NE'], ['-2', 'k']))
    yield {
      name: `WINDOW ${test} ${threshold} finds a negative number among doubles`,
      spec,
      steps: [
        withField(
          `WINDOW a b ${test} ${threshold}`,
          { b: { type: 'FLOAT64', values: [-2, 0, 2] } },
          threshold === 'k' && 'k CONST FLOAT64 -2',
        ),
        OPEN,
        read('x', 'UINT8'),
      ],
    };
  for (const [type, offset] of product(['INT16', 'FLOAT64'], [1, 3]))
    yield {
      name: `big-endian ${type} is read across a frame offset of ${offset}`,
      spec: 'gd_getdata(3) DESCRIPTION',
      steps: [
        format('/ENDIAN big', `/FRAMEOFFSET ${offset}`, `a RAW ${type} 2`),
        `write("d/a", hex"${'4001400240034004'.repeat(3)}")`,
        OPEN,
        read('a', type, 1, 8),
      ],
    };
  for (const literal of [
    '1;18446744073709551615',
    '1;-9223372036854775809',
    '1;0.0',
    '1;0x0p0',
    '1;010',
    '18446744073709551615;1',
  ])
    yield {
      name: `the literal ${literal} as a complex and as a real CONST`,
      spec: 'dirfile-format(5) Field Parameters',
      steps: ['COMPLEX128', 'FLOAT64'].map((type) => [
        format(`k CONST ${type} ${literal}`),
        OPEN,
        `gd_get_constant("k", GD_${type})`,
        'gd_close()',
      ]),
    };
}

function* lookBacks() {
  for (const [count, distance, lookback] of [
    ...product([1, 7], [9, 10, 11, 14, 15, 16], [1]),
    ...product([1], [99, 100], ['its default']),
  ])
    yield {
      name: `MPLEX of count ${count} and no period was last set ${distance} samples before, with a look back of ${lookback}`,
      spec: 'gd_mplex_lookback(3) DESCRIPTION',
      steps: [
        format('b RAW UINT8 1', `x MPLEX INDEX b ${count}`),
        data('b', 'UINT8', cycled([0], distance + 4).with(2, count)),
        OPEN,
        lookback === 1 ? 'gd_mplex_lookback(1)' : [],
        read('x', 'UINT8', distance + 2, 2),
      ],
    };
}

function* limits() {
  for (const [line, one, two] of product(['MULTIPLY p q', 'LINCOM 2 p 1 0 q 1 0'], [-5, -3, -1], [-4, -2, -1]))
    yield {
      name: `where ${line} starts, with shifts of ${one} in 6 and ${two} in 3`,
      spec: 'gd_bof(3) DESCRIPTION',
      steps: [
        format('a RAW UINT8 6', 'b RAW UINT8 3', `p PHASE a ${one}`, `q PHASE b ${two}`, `x ${line}`),
        OPEN,
        ask('bof', 'x'),
      ],
    };
  for (const line of [
    'PHASE a 8',
    'PHASE a 9',
    'PHASE a 20',
    'LINCOM 3 INDEX 1 0 a 1 0 INDEX 1 0',
    'LINCOM 2 INDEX 1 0 INDEX 1 0',
    'PHASE INDEX -2',
  ])
    yield {
      name: `where ${line} ends`,
      spec: 'gd_eof(3) DESCRIPTION',
      steps: [withField(line), OPEN, ask('eof', 'x')],
    };
  for (const sample of [3, 5, 6])
    yield {
      name: `sample ${sample} is sought and written under a frame offset of 2 at rate 3`,
      spec: 'gd_putdata(3) RETURN VALUE',
      steps: [
        format('/FRAMEOFFSET 2', 'a RAW UINT8 3'),
        data('a', 'UINT8', [1, 2]),
        OPEN_TO_WRITE,
        `gd_seek("a", 0, ${sample}, GD_SEEK_SET)`,
        put('a', 'UINT8', sample, [9]),
        'gd_close()',
        'bytes("d/a", GD_UINT8)',
      ],
    };
  for (const [frame, sample] of product([2 ** 50, -(2 ** 50), 2 ** 51 - 1, 2 ** 51], [-4097, 4096]))
    yield {
      name: `frame ${frame} and sample ${sample} at rate 4096`,
      spec: 'gd_seek(3) RETURN VALUE',
      onlyRefusals: true,
      steps: [
        format('a RAW INT64 4096'),
        data('a', 'INT64', [1]),
        OPEN_TO_WRITE,
        `gd_seek("a", ${frame}, ${sample}, GD_SEEK_SET)`,
        `gd_getdata("a", ${frame}, ${sample}, 1, 0, GD_NULL)`,
        `gd_putdata("a", ${frame}, ${sample}, 0, 4, GD_INT8, INT8[1, 2, 3, 4])`,
      ],
    };
}

function* writesThrough() {
  for (const line of ['BIT a 1 2', 'MPLEX a b 2'])
    yield {
      name: `${line} is written past the end of its inputs, after a write among large samples`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        withField(line, {
          a: { type: 'UINT64', length: 6, values: [2 ** 40 + 255] },
          b: { length: 6, values: [2, 1] },
        }),
        OPEN_TO_WRITE,
        [0, 4].map((first) => put('x', 'UINT64', first, cycled([1, 3], 6))),
        REOPEN,
        read('a', 'UINT64', 0, 12),
      ],
    };
  for (const line of ['BIT a 1 2', 'MPLEX a b 2'])
    yield {
      name: `${line} is written past the end of its input`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        withField(line, { a: { length: 2 }, b: { length: 12, values: [2] } }),
        OPEN_TO_WRITE,
        put('x', 'UINT8', 0, cycled([1, 3], 12)),
        REOPEN,
        read('a', 'UINT8', 0, 14),
      ],
    };
}

function* tables() {
  const start = [
    format(
      'x LINTERP INDEX sub/one',
      'y LINTERP INDEX sub/two',
      'z LINTERP INDEX far/one',
      'w LINTERP INDEX one',
      '/INCLUDE sub/part',
    ),
    file('sub/part', '/ENCODING none', 'a RAW UINT8 1'),
    ['sub/one', 'sub/two', 'far/one', 'one'].map((name, at) => file(name, '# x y', `0 ${at}`, '2 9')),
    OPEN_TO_WRITE,
  ];
  const rest = [['y', 'z', 'w'].map((name) => [read(name), ask('linterp_tablename', name)])];
  for (const step of [
    'gd_delete("x", 0)',
    'gd_alter_linterp("x", null, "far/one", 0)',
    'gd_alter_linterp("x", null, "far/new", 1)',
    'gd_alter_linterp("x", null, "absent/new", 1)',
  ])
    yield {
      name: `tables that share a folder outlast ${step}`,
      spec: 'gd_alter_bit(3) DESCRIPTION',
      steps: [start, read('x'), rest, step, put('a', 'UINT8', 0, [1]), lookTwice(read('x'), rest), 'files("d/sub")'],
    };
  yield {
    name: 'a table in a missing folder is refused',
    spec: 'gd_getdata(3) RETURN VALUE',
    refused: true,
    steps: [format('x LINTERP INDEX absent/table'), OPEN, read('x'), ask('native_type', 'x')],
  };
}

function* searches() {
  const values = [0, 1, 2, 4, 8, 10, 12, 16, 20, 28, 30, 34];
  for (const [sign, last] of product([1, -1], [3, 5]))
    yield {
      name: `gd_framenum_subset finds each sample of a ${sign > 0 ? 'rising' : 'falling'} field, up to frame ${last}`,
      spec: 'gd_framenum_subset(3) DESCRIPTION',
      steps: [
        format('a RAW FLOAT64 2'),
        data(
          'a',
          'FLOAT64',
          values.map((value) => sign * (value + 1)),
        ),
        OPEN,
        values
          .slice(0, 2 * last)
          .flatMap((value) => [value, value + 0.5])
          .map((value) => `gd_framenum_subset("a", ${(sign * (value + 1)).toFixed(1)}, 0, ${last})`),
      ],
    };
  for (const sign of [1, -1])
    yield {
      name: `gd_framenum searches a ${sign > 0 ? 'rising' : 'falling'} field that is shorter than the reference`,
      spec: 'gd_framenum_subset(3) DESCRIPTION',
      steps: [
        format('long RAW UINT8 1', 'a RAW FLOAT64 1'),
        data('long', 'UINT8', range(40)),
        data(
          'a',
          'FLOAT64',
          range(12, 3).map((at) => sign * at * at),
        ),
        OPEN,
        [4.5, 12.5, 30.5, 70.5, 110.5, 150.5, 180.5].map((value) => `gd_framenum("a", ${sign * value})`),
      ],
    };
}

function* extremes() {
  for (const [from, value, to] of [
    ...['FLOAT64', 'COMPLEX128'].map((type) => ['UINT64', 2n ** 63n + 4096n, type]),
    ['FLOAT64', '1e19', 'UINT64'],
    ['FLOAT64', -5, 'INT64'],
  ])
    yield {
      name: `the ${from} constant ${value} is made ${to}`,
      spec: 'gd_alter_bit(3) DESCRIPTION',
      steps: [
        format(`k CONST ${from} ${value}`),
        OPEN_TO_WRITE,
        `gd_alter_const("k", GD_${to})`,
        `gd_get_constant("k", GD_${to})`,
      ],
      outcome: format(`k CONST ${to} ${value}`),
    };
  // The last frame that 63 bits can hold, at this rate.
  const LAST = 2 ** 51 - 1;
  for (const step of [
    ...['CUR', 'END'].map((whence) => `gd_seek("a", ${LAST}, 4095, GD_SEEK_${whence})`),
    `gd_seek("a", ${LAST}, 4097, GD_SEEK_SET)`,
    `gd_seek("a", -${LAST}, -4099, GD_SEEK_END)`,
    ...[4094, 4097].flatMap((sample) => [
      `gd_getdata("a", ${LAST}, ${sample}, 0, 4, GD_UINT8)`,
      `gd_putdata("a", ${LAST}, ${sample}, 0, 4, GD_UINT8, UINT8[1, 2, 3, 4])`,
    ]),
    'gd_getdata("a", 1, -4097, 0, 1, GD_UINT8)',
    'gd_putdata("a", 1, -4097, 0, 1, GD_UINT8, UINT8[1])',
  ])
    yield {
      name: `${step} is out of range`,
      spec: 'gd_seek(3) RETURN VALUE',
      refused: true,
      steps: [format('a RAW UINT8 4096'), data('a', 'UINT8', [1, 2]), OPEN_TO_WRITE, read('a', 'UINT8', 0, 1), step],
    };
  for (const literals of ['99999999999999999999 1;0', '5;99999999999999999999 18446744073709551615;5'])
    yield {
      name: `the literals ${literals} do not disturb each other`,
      spec: 'dirfile-format(5) Field Parameters',
      steps: [format(`k CARRAY COMPLEX128 ${literals}`), OPEN, 'gd_get_carray("k", GD_COMPLEX128)'],
    };
}

function* multiplexes() {
  for (const [fast, slow] of product([1, 2, 3], [1, 2, 3]).filter(([one, other]) => one !== other))
    yield {
      name: `single samples are written through MPLEX at rates ${fast}:${slow}`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        withField('MPLEX a b 2', { a: { rate: fast, length: 5 * fast }, b: { rate: slow, length: 5 * slow } }),
        OPEN_TO_WRITE,
        range(5).map((frame) => put('x', 'UINT8', frame * fast, [20 + frame])),
        REOPEN,
        read('a', 'UINT8', 0, 15),
      ],
    };
  yield {
    name: 'MPLEX is written by the imaginary part of its counter',
    spec: 'gd_putdata(3) DESCRIPTION',
    steps: [
      withField('MPLEX a b.i 3', { b: { type: 'COMPLEX128' } }),
      OPEN_TO_WRITE,
      put('x', 'UINT8', 0, range(6, 20)),
      REOPEN,
      read('a', 'UINT8', 0, 8),
    ],
  };
  for (const [lookback, reads] of [
    ['GD_LOOKBACK_ALL', [[5, 2]]],
    [
      0,
      [
        [0, 1],
        [1, 2],
      ],
    ],
  ])
    yield {
      name: `MPLEX is set only at its first sample, with a look back of ${lookback}`,
      spec: 'gd_mplex_lookback(3) DESCRIPTION',
      steps: [
        withField('MPLEX a b 1', { b: { values: cycled([0], 8).with(0, 1) } }),
        OPEN,
        `gd_mplex_lookback(${lookback})`,
        reads.map((window) => read('x', 'UINT8', ...window)),
      ],
    };
}

function* plainParameters() {
  yield {
    name: 'a rate of 100 is named',
    tag: 'members',
    spec: 'dirfile-format(5) Field Parameters',
    steps: [dirfileFor([], 'j CONST UINT8 100', 'x RAW UINT8 j'), OPEN, lookAt('x', '')],
  };
  for (const line of ['LINCOM a 1 5', 'LINCOM a 1 1', 'LINCOM a 1 0;1', 'LINCOM a 1;1 0'])
    yield {
      name: `${line} is no mere copy`,
      tag: 'members',
      spec: 'dirfile-format(5) Field Types',
      steps: [dirfileFor([line], `x ${line}`), OPEN, lookAt('x', line)],
    };
}

function* zeroArguments() {
  for (const type of ['FLOAT32', 'FLOAT64'])
    yield {
      name: `the argument of a ${type} zero is 0, whatever its sign`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [format(`a RAW ${type} 1`), data('a', type, ['-0', 0, 2]), OPEN, read('a.a')],
    };
}

export default function* cases() {
  yield* shortInputs();
  yield* suffixes();
  yield* nearIdentities();
  yield* lookBacks();
  yield* limits();
  yield* writesThrough();
  yield* tables();
  yield* searches();
  yield* extremes();
  yield* multiplexes();
  yield* plainParameters();
  yield* zeroArguments();
}
