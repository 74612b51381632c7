// Every vector field type against rates, frame offsets, lengths of inputs, and where a read starts and ends.
import { ask, data, format, OPEN, product, range, read } from '../steps.mjs';
import { inputsOf, ONE_INPUT, returnTypeOf, SEVERAL_INPUTS, withField } from '../vectors.mjs';

const spec = 'dirfile-format(5) Field Types';
const FRAMES = 4;
const offsetLine = (offset) => offset && `/FRAMEOFFSET ${offset}`;
const offsetName = (offset) => (offset ? `, from frame ${offset}` : '');

function windows(field, type, rate, offset) {
  const start = offset * rate;
  return [
    `gd_getdata("${field}", ${offset}, 0, ${FRAMES + 1}, 0, GD_${type})`,
    `gd_getdata("${field}", ${offset + 1}, 0, 1, 1, GD_${type})`,
    read(field, type, start + 1, 2),
    read(field, type, start + rate * 2, 1),
    read(field, type, start + FRAMES * rate - 1, 3),
    read(field, type, start + (FRAMES + 2) * rate, 2),
    offset ? read(field, type, start - 1, 3) : read(field, type, 1, 0),
  ];
}

function* raw() {
  for (const [type, rate, offset] of product(['UINT8', 'INT32', 'FLOAT64'], [1, 2, 5], [0, 3])) {
    yield {
      name: `RAW ${type} at rate ${rate}${offsetName(offset)}`,
      spec,
      steps: [
        format(offsetLine(offset), `a RAW ${type} ${rate}`),
        data('a', type, range(FRAMES * rate, 10)),
        OPEN,
        windows('a', type, rate, offset),
        offset ? [read('a', type, 0, 2), read('a', 'NULL', 1, 40)] : [],
        'gd_nframes()',
        ask('bof eof spf', 'a'),
      ],
    };
  }
  for (const offset of [0, 3]) {
    yield {
      name: `INDEX beside a RAW field${offsetName(offset)}`,
      spec,
      steps: [
        format(offsetLine(offset), 'a RAW UINT8 2'),
        data('a', 'UINT8', range(8)),
        OPEN,
        windows('INDEX', 'INT32', 1, offset),
        ask('bof spf', 'INDEX'),
      ],
    };
  }
}

function derived(name, line, rates, offset, shortened) {
  const shapes = inputsOf(line).map((input, at) => [
    input,
    { rate: rates[at], length: (FRAMES - (at === shortened ? 1 : 0)) * rates[at] },
  ]);
  return {
    name: `${name}${offsetName(offset)}`,
    spec,
    steps: [
      withField(line, Object.fromEntries(shapes), offsetLine(offset)),
      OPEN,
      windows('x', returnTypeOf(line), rates[0], offset),
      read('x', 'NULL', offset * rates[0], 2 * rates[0]),
      ask('bof eof spf', 'x'),
    ],
  };
}

const RATIOS = [
  [1, 1, 1],
  [2, 2, 2],
  [2, 1, 4],
  [1, 2, 3],
  [3, 2, 6],
  [2, 3, 5],
];

export default function* cases() {
  yield* raw();
  for (const [[kind, line], rate, offset] of product(Object.entries(ONE_INPUT), [1, 3], [0, 2]))
    yield derived(`${kind} at rate ${rate}`, line, [rate], offset);

  for (const [[kind, line], all] of product(Object.entries(SEVERAL_INPUTS), RATIOS)) {
    const rates = all.slice(0, inputsOf(line).length);
    const name = `${kind} at rates ${rates.join(':')}`;
    yield derived(name, line, rates, 0);
    yield derived(name, line, rates, 2);
    for (const at of rates.keys()) yield derived(`${name}, with input ${at + 1} short`, line, rates, 0, at);
  }

  for (const [kind, line] of Object.entries(SEVERAL_INPUTS)) {
    for (const input of inputsOf(line)) {
      yield {
        name: `${kind} with no samples in ${input}`,
        spec,
        steps: [withField(line, { [input]: { length: 0 } }), OPEN, read('x'), ask('eof', 'x')],
      };
    }
  }

  // In doubles, 49 * (1 / 49) and 98 * (1 / 49) fall just short of 1 and 2.
  yield {
    name: 'rates of 49:1 are paired without rounding',
    spec,
    steps: [
      format('a RAW UINT8 49', 'b RAW UINT8 1', 'x MULTIPLY a b'),
      ['write("d/a", UINT8[1], 147)', data('b', 'UINT8', [5, 6, 7])],
      [OPEN, read('x', 'FLOAT64', 49, 51)],
    ],
  };
}
