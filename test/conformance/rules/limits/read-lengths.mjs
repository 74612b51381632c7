// Each loop over samples, run for exactly 24 bytes of a longer field. An allocator leaves no slack after so many.
import {
  cycled,
  data,
  file,
  format,
  INTEGERS,
  isComplex,
  lookTwice,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  REOPEN,
  TYPES,
} from '../steps.mjs';
import { DERIVED, inputsOf, VALUES, withField } from '../vectors.mjs';

const spec = 'gd_getdata(3) RETURN VALUE';
const countOf = (type) => Math.ceil(24 / (Number(/\d+/.exec(type)) / 8));
const readAsEach = (field, types = TYPES) => types.map((type) => read(field, type, 2, countOf(type)));
const long = (line, type) => Object.fromEntries(inputsOf(line).map((name) => [name, { type, length: 30 }]));

const LINES = {
  ...DERIVED,
  ...Object.fromEntries(
    ['EQ', 'NE', 'GE', 'LE', 'LT', 'SET', 'CLR'].map((test) => [`WINDOW ${test}`, `WINDOW a b ${test} 2`]),
  ),
  ...Object.fromEntries(
    [1, 3, 4, 5].map((order) => [`POLYNOM of order ${order}`, `POLYNOM c ${cycled([1], order + 1).join(' ')}`]),
  ),
};

function* reads() {
  for (const type of TYPES)
    yield {
      name: `${type} gives no more than is asked for before its frame offset`,
      spec,
      steps: [format('/FRAMEOFFSET 30', `a RAW ${type} 1`), data('a', type, [1]), OPEN, readAsEach('a', [type, type])],
    };
  yield { name: 'INDEX gives no more than is asked for', spec, steps: [format(), OPEN, readAsEach('INDEX')] };
  for (const type of TYPES)
    yield {
      name: `${type} gives no more than is asked for`,
      spec,
      steps: [
        format(`a RAW ${type} 1`),
        data('a', type, cycled(VALUES.a, 30)),
        OPEN,
        readAsEach('a'),
        ['r', 'i', 'm'].map((part) => readAsEach(`a.${part}`)),
      ],
    };
  for (const type of INTEGERS)
    yield {
      name: `text of ${type} gives no more than is asked for`,
      spec,
      steps: [
        format('/ENCODING text', `a RAW ${type} 1`),
        file('a.txt', cycled(VALUES.a, 30).map(String)),
        OPEN,
        readAsEach('a', [type, type]),
      ],
    };
  for (const [[kind, line], type] of product(Object.entries(LINES), ['UINT8', 'COMPLEX64'])) {
    if (kind === 'SINDIR' || (isComplex(type) && !/LINCOM|RECIP|POLYNOM|MULT|DIVIDE/.test(kind))) continue;
    yield {
      name: `${kind} over ${type} gives no more than is asked for`,
      spec,
      steps: [
        withField(line, long(line, type)),
        OPEN,
        readAsEach(
          'x',
          TYPES.filter((other) => isComplex(other) || !isComplex(type)),
        ),
      ],
    };
  }
}

function* writes() {
  for (const [line, type] of product(['LINCOM 1 a 1 1', 'RECIP a 12', 'BIT a 1 3', 'MPLEX a b 2', 'PHASE a 1'], TYPES))
    if (!isComplex(type) || /MPLEX|PHASE/.test(line))
      yield {
        name: `${countOf(type)} ${type} samples, and no more, are written through ${line}`,
        spec: 'gd_putdata(3) RETURN VALUE',
        steps: [
          withField(line, long(line, 'UINT8')),
          OPEN_TO_WRITE,
          put('x', type, 2, cycled([2, 3, 4], countOf(type))),
          REOPEN,
          read('a', 'UINT8', 0, 30),
        ],
      };
  for (const type of TYPES)
    yield {
      name: `${type} is resampled to ${countOf(type)} samples`,
      spec: 'gd_alter_entry(3) DESCRIPTION',
      steps: [
        format(`x RAW ${type} 1`),
        data('x', type, range(1, 7)),
        OPEN_TO_WRITE,
        `gd_alter_raw("x", GD_NULL, ${countOf(type)}, 1)`,
        lookTwice(read('x', type, 0, 30)),
      ],
    };
}

export default function* cases() {
  yield* reads();
  yield* writes();
}
