// Fields that pick: bits up to the 64th, each WINDOW test, MPLEX's look back, and rows of lookup tables.
import { ask, data, file, format, OPEN, OPEN_TO_WRITE, product, put, range, read, REOPEN } from '../steps.mjs';

const spec = 'dirfile-format(5) Field Types';
const PATTERNS = [0xa5c3_96f0_1e2d_4b87n, 0x5a3c_690f_e1d2_b478n, 0xffff_ffff_ffff_ffffn, 0x8000_0001_0000_0001n];

function* bits() {
  const spans = product([0, 1, 7, 31, 32, 33, 63], [1, 2, 9, 31, 32, 33, 63, 64]).filter(
    ([first, count]) => first + count <= 64,
  );
  for (const [kind, [first, count]] of product(['BIT', 'SBIT'], spans)) {
    const dirfile = [format('a RAW UINT64 1', `x ${kind} a ${first} ${count}`), data('a', 'UINT64', PATTERNS)];
    const name = `${kind} of ${count} from bit ${first}`;
    yield { name, spec, steps: [dirfile, OPEN, read('x', kind === 'BIT' ? 'UINT64' : 'INT64')] };
    if (count === 9 || count === 33 || first + count === 64) {
      yield {
        name: `${name} is written`,
        spec: 'gd_putdata(3) DESCRIPTION',
        steps: [dirfile, OPEN_TO_WRITE, put('x', 'UINT64', 1, [0x1_0000_0155n, 0n]), REOPEN, read('a', 'UINT64')],
      };
    }
  }
}

const CHECKS = {
  INT16: [-3, 0, 2, 3, 4, 6, 1],
  INT64: [3n, (1n << 32n) + 3n, 1n << 32n, -1n, 0n, 2n, 7n],
  FLOAT64: [-3, 0, 2.5, 3, 3.5, 6, 1],
};

function* windows() {
  const tests = [
    ...product(['EQ', 'NE'], [3, -3, 4294967299]),
    ...product(['GE', 'GT', 'LE', 'LT'], [3, 2.5]),
    ...product(['SET', 'CLR'], [2, 5, 4294967296]),
  ];
  for (const [[operator, threshold], [type, values]] of product(tests, Object.entries(CHECKS))) {
    if (type === 'FLOAT64' && !/^[GL]/.test(operator)) continue;
    yield {
      name: `WINDOW ${operator} ${threshold} on ${type}`,
      spec,
      steps: [
        format('a RAW UINT8 1', `b RAW ${type} 1`, `x WINDOW a b ${operator} ${threshold}`),
        data('a', 'UINT8', range(7, 11)),
        data('b', type, values),
        OPEN,
        read('x', 'UINT8', 0, 7),
        ask('entry', 'x'),
      ],
    };
  }
}

function multiplexed(count, period, rates = [1, 1]) {
  return [
    format(`a RAW UINT8 ${rates[0]}`, `n RAW INT8 ${rates[1]}`, `x MPLEX a n ${count} ${period}`),
    data('a', 'UINT8', range(36, 11)),
    data(
      'n',
      'INT8',
      range(36).map((at) => (at === 2 || at === 5 || at === 30 ? count : 9)),
    ),
  ];
}

function* multiplexes() {
  for (const [count, period, rates] of product(
    [0, 2, -1],
    ['', 4],
    [
      [1, 1],
      [2, 2],
      [2, 1],
      [1, 2],
    ],
  )) {
    yield {
      name: `MPLEX of count ${count} and period ${period || 'unknown'} at rates ${rates.join(':')}`,
      spec,
      steps: [
        multiplexed(count, period, rates),
        OPEN,
        [
          [0, 8],
          [8, 2],
          [4, 4],
          [12, 2],
          [6, 2],
          [2, 2],
        ].map((window) => read('x', 'INT16', ...window)),
        ask('entry', 'x'),
      ],
    };
  }
  for (const [lookback, period] of product([0, 1, 2, 'GD_LOOKBACK_ALL'], ['', 4])) {
    yield {
      name: `MPLEX of period ${period || 'unknown'} with a look back of ${lookback}`,
      spec: 'gd_mplex_lookback(3) DESCRIPTION',
      steps: [
        multiplexed(2, period),
        OPEN,
        `gd_mplex_lookback(${lookback})`,
        [28, 26, 16, 15, 14, 13, 11, 10, 9, 6, 3].map((first) => read('x', 'INT16', first, 1)),
      ],
    };
  }
}

const TABLES = {
  'two rows': ['0 1', '4 9'],
  'falling rows': ['8 0', '4 2', '2 10', '0 11'],
  'comments and blank lines': ['# x y', '0 1', ' ', '2 5 # two', '6 7'],
  'negative and fractional rows': ['-4 -1.5', '0.5 0.75', '2.5 4.75'],
  'exponents and tabs': ['0\t1e1', '4e0\t2e1'],
  '150 rows': range(150, -70).map((x) => `${x} ${x * x}`),
};

function* tables() {
  for (const order of ['2031', '1032', '0132', '3210', '3201', '1302'])
    yield {
      name: `LINTERP through close rows in the order ${order}`,
      spec,
      steps: [
        format('a RAW FLOAT64 1', 'x LINTERP a table'),
        data('a', 'FLOAT64', [0.125, 0.375, 0.625, 1, -1]),
        file(
          'table',
          [...order].map((row) => `${row / 4} ${2 ** row}`),
        ),
        OPEN,
        read('x', 'FLOAT64', 0, 5),
      ],
    };
  for (const [name, rows] of Object.entries(TABLES)) {
    yield {
      name: `LINTERP through ${name}`,
      spec,
      steps: [
        format('a RAW FLOAT64 1', 'x LINTERP a table'),
        data('a', 'FLOAT64', [1, 75.5, -80, 2, 0, 4, 3.5, 100, -1]),
        file('table', rows),
        OPEN,
        read('x', 'FLOAT64', 0, 9),
      ],
    };
  }
  for (const [name, path, place] of [
    ['in a folder', 'luts/t', 'sub/luts/t'],
    ['beside its fragment', 't', 'sub/t'],
    ['above its fragment', '../t', 't'],
    ['at an absolute path', '$DIR/d/luts/t', 'luts/t'],
  ]) {
    yield {
      name: `LINTERP with a table ${name}`,
      spec,
      steps: [
        format('/INCLUDE sub/part'),
        file('sub/part', `x LINTERP INDEX ${path}`),
        file(place, TABLES['two rows']),
        OPEN,
        read('x'),
        ask('linterp_tablename entry', 'x'),
      ],
    };
  }
  for (const [name, rows] of Object.entries({ 'no rows': [], 'one column': ['1', '2'], words: ['0 1', 'one two'] })) {
    yield {
      name: `a LINTERP table of ${name} is refused`,
      spec: 'gd_getdata(3) RETURN VALUE',
      refused: true,
      steps: [format('x LINTERP INDEX table'), file('table', rows), OPEN, read('x')],
    };
  }
}

function* distantMatches() {
  for (const line of ['MPLEX a b 1', 'MPLEX a b 1 6000'])
    yield {
      name: `${line} holds a match from 5000 samples back`,
      spec,
      steps: [
        format('a RAW UINT8 1', 'b RAW UINT8 1', `x ${line}`),
        [data('a', 'UINT8', [3, 42]), 'append("d/a", UINT8[9], 5002)'],
        [data('b', 'UINT8', [0, 1]), 'append("d/b", UINT8[0], 5002)'],
        [OPEN, read('x', 'FLOAT64', 5001, 2)],
      ],
    };
}

export default function* cases() {
  yield* bits();
  yield* windows();
  yield* multiplexes();
  yield* tables();
  yield* distantMatches();
}
