// Every pair of data types, byte orders, and every field type in every type that it takes or gives.
import {
  ask,
  data,
  FILES,
  file,
  format,
  isComplex,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  read,
  REOPEN,
  samples,
  TYPES,
} from '../steps.mjs';
import { DERIVED, inputsOf, needsOf, returnTypeOf, SEVERAL_INPUTS, withField } from '../vectors.mjs';

const spec = 'gd_getdata(3) DESCRIPTION';
const FIELD_TYPES = 'dirfile-format(5) Field Types';

function extremes(type) {
  const bits = BigInt(/\d+/.exec(type)[0]);
  if (type.startsWith('U')) return [0n, 1n, 100n, 1n << (bits - 1n), (1n << bits) - 1n];
  return [0n, 1n, 100n, -(1n << (bits - 1n)), -1n, (1n << (bits - 1n)) - 1n];
}

/** Values whose conversion C defines. */
function convertible(from, to) {
  if (from.includes('INT'))
    return to.includes('INT')
      ? extremes(from)
      : extremes(from)
          .map((value) => value / 3n)
          .map((value) => BigInt(Math.fround(Number(value))));
  if (!to.includes('INT')) return [0.5, -2.75, 65536.25, 3];
  const large = 2 ** (Number(/\d+/.exec(to)[0]) - (to.startsWith('U') ? 1 : 2));
  return [0.75, 100.5, 3, large, ...(to.startsWith('U') ? [] : [-2.75, -large])];
}

const wholly = (values) => values.map((value) => (Number.isInteger(value) ? BigInt(value) : value));

function* pairs() {
  for (const [from, to] of product(TYPES, TYPES)) {
    const values = wholly(convertible(from, to));
    yield {
      name: `${from} read as ${to}`,
      spec,
      steps: [
        format(`a RAW ${from} 1`),
        data('a', from, values),
        OPEN,
        read('a', to, 0, values.length),
        read('a', to, 1, 2),
      ],
    };
  }
  for (const type of TYPES) {
    const values = [1, 100, 37];
    yield {
      name: `every type written to ${type}`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        format('/ENCODING none', `a RAW ${type} 1`),
        OPEN_TO_WRITE,
        TYPES.map((from, at) => put('a', from, 3 * at, values)),
        REOPEN,
        read('a', type, 0, 40),
      ],
    };
    const literal = (value) => (isComplex(type) ? `${value};2` : value);
    yield {
      name: `CONST ${type} read as every type`,
      spec: 'gd_get_carray_slice(3) DESCRIPTION',
      steps: [
        format(`k CONST ${type} ${literal(101)}`),
        OPEN,
        TYPES.map((to) => `gd_get_constant("k", GD_${to})`),
        ask('native_type array_len entry', 'k'),
      ],
    };
    yield {
      name: `CARRAY ${type} read as every type`,
      spec: 'gd_get_carray_slice(3) DESCRIPTION',
      steps: [
        format(`list CARRAY ${type} ${values.map(literal).join(' ')}`),
        OPEN,
        TYPES.map((to) => `gd_get_carray("list", GD_${to})`),
        `gd_get_carray_slice("list", 1, 2, GD_${type})`,
        ask('native_type array_len carray_len', 'list'),
      ],
    };
    yield {
      name: `INDEX read as ${type}`,
      spec,
      steps: [format('a RAW UINT8 1'), data('a', 'UINT8', [1]), OPEN, read('INDEX', type, 5, 3)],
    };
    yield {
      name: `${type} before the frame offset`,
      spec,
      steps: [
        format('/FRAMEOFFSET 2', `a RAW ${type} 1`),
        data('a', type, values),
        OPEN,
        read('a', type, 0, 4),
        ask('native_type', 'a'),
      ],
    };
  }
}

const BYTES = 'hex"0102033f45464740090a0b3e4d4e4f411112133d555657421912233c35363743"';

function* byteOrders() {
  for (const [type, order] of product(TYPES, ['big', 'little', 'big arm', 'little arm'])) {
    yield {
      name: `${type} in ${order} order`,
      spec: 'dirfile-format(5) DIRECTIVES',
      steps: [format(`/ENDIAN ${order}`, `a RAW ${type} 1`), `write("d/a", ${BYTES})`, OPEN, read('a', type, 0, 3)],
    };
    yield {
      name: `${type} written in ${order} order`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        format('/ENCODING none', `/ENDIAN ${order}`, `a RAW ${type} 1`),
        OPEN_TO_WRITE,
        put('a', type, 0, [1, 100, 37]),
        'gd_close()',
        'bytes("d/a")',
        FILES,
      ],
    };
  }
}

const all = (line, shape) => Object.fromEntries(inputsOf(line).map((name) => [name, shape]));
const readAsEach = (types = TYPES) => types.map((type) => read('x', type, 0, 4));

function* derivedTypes() {
  for (const [[kind, line], type] of product(Object.entries(DERIVED), TYPES)) {
    if (kind !== 'SINDIR')
      yield {
        name: `${kind} read as ${type}`,
        spec: FIELD_TYPES,
        steps: [withField(line), OPEN, read('x', type, 1, 5)],
      };
    const isRealOnly = /BIT|INDIR|LINTERP/.test(kind);
    if (type === 'UINT8' || (isComplex(type) && isRealOnly)) continue;
    const shapes = /WINDOW|MPLEX/.test(kind) ? { a: { type } } : all(line, { type });
    yield {
      name: `${kind} over ${type}`,
      spec: FIELD_TYPES,
      steps: [
        withField(line, shapes),
        OPEN,
        read('x', returnTypeOf(line, isComplex(type) ? 'COMPLEX128' : 'FLOAT64'), 1, 5),
        ask('native_type', 'x'),
      ],
    };
  }
  for (const [kind, line] of Object.entries(SEVERAL_INPUTS)) {
    yield {
      name: `${kind} across rates, read as every type`,
      spec: FIELD_TYPES,
      steps: [
        withField(line, { a: { rate: 2 }, b: { rate: 3 }, c: { rate: 1 } }),
        OPEN,
        readAsEach([...TYPES, 'NULL']),
      ],
    };
  }
}

const COMPLEX_PARAMETERS = {
  'LINCOM of one term': 'LINCOM 1 a 2;1 5;3',
  'LINCOM with a complex offset only': 'LINCOM 1 a 2 5;3',
  'LINCOM of two terms': 'LINCOM 2 a 2;1 5;3 b 3;2 7;1',
  'LINCOM of three terms': 'LINCOM 3 a 2;1 5;3 b 3;2 7;1 c 4;5 1;6',
  RECIP: 'RECIP b 12;4',
};

function* complexFields() {
  for (const [kind, line] of Object.entries(COMPLEX_PARAMETERS)) {
    yield {
      name: `${kind}, with complex parameters`,
      spec: FIELD_TYPES,
      steps: [
        withField(line, { a: { rate: 2 } }),
        OPEN,
        TYPES.map((type) => read('x', type, 0, 6)),
        ask('native_type entry', 'x'),
      ],
    };
  }
  for (const line of ['MULTIPLY a b', 'DIVIDE a b', DERIVED['LINCOM of three terms']]) {
    for (const input of inputsOf(line)) {
      // Dividing by 1+i, 2+2i or 4+4i rounds nothing, whichever formula is used.
      const { lines, files } = needsOf(line, {
        a: { values: [8, 16, 24] },
        [input]: { type: 'COMPLEX128', values: [1, 2, 3] },
      });
      yield {
        name: `${line.split(' ')[0]} whose input ${input} is complex`,
        spec: FIELD_TYPES,
        steps: [format(lines, `x ${line}`), files, OPEN, readAsEach(), ask('native_type', 'x')],
      };
    }
  }
  for (const [order, imaginary] of product([1, 2, 3, 4, 5], ['', ';2'])) {
    const coefficients = [7, 5, 4, 3, 2, 1].slice(0, order + 1).map((real) => `${real}${imaginary}`);
    yield {
      name: `POLYNOM of order ${order}, with ${imaginary ? 'complex' : 'real'} coefficients`,
      spec: FIELD_TYPES,
      steps: [
        withField(`POLYNOM a ${coefficients.join(' ')}`, { a: { values: [2, 0, 1, 3] } }),
        OPEN,
        TYPES.map((type) => read('x', type, 0, type.endsWith('INT8') ? 1 : 4)),
        read('x', 'UINT8', 1, 2),
        read('x', 'INT8', 1, 2),
        ask('native_type', 'x'),
      ],
    };
  }
  yield {
    name: 'LINTERP with a complex table, read as every type',
    spec: FIELD_TYPES,
    steps: [
      withField('LINTERP a table'),
      file('table', '0 4;1', '2 8;5', '4 24;3', '8 28;7'),
      OPEN,
      readAsEach(),
      ask('native_type', 'x'),
    ],
  };
  for (const type of TYPES) {
    yield {
      name: `INDIR into a CARRAY of ${type}`,
      spec: FIELD_TYPES,
      steps: [
        format('n RAW INT8 1', `list CARRAY ${type} 8 1 30`, 'x INDIR n list'),
        data('n', 'INT8', type === 'FLOAT64' ? [2, 0, 3, -1, 1] : [2, 0, 1, 1, 2]),
        OPEN,
        read('x', type, 0, 5),
        ask('native_type', 'x'),
      ],
    };
  }
}

function* suffixes() {
  for (const [type, suffix] of product(TYPES, ['r', 'i', 'm', 'a', 'z'])) {
    const stored = isComplex(type)
      ? `${type}[3, 4, 5, 12, 8, 0]`
      : samples(type, [3, type.startsWith('U') ? 5 : -5, 8]);
    yield {
      name: `the suffix ${suffix} of ${type}`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [
        format(`a RAW ${type} 1`),
        `write("d/a", ${stored})`,
        OPEN,
        (isComplex(type) ? TYPES : [type, 'FLOAT64']).map((to) => read(`a.${suffix}`, to, 0, 3)),
        ask('native_type spf', `a.${suffix}`),
      ],
    };
  }
  for (const suffix of ['r', 'i', 'm']) {
    yield {
      name: `the suffix ${suffix} of a scalar`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [
        format('k CONST COMPLEX128 3;4', 'list CARRAY COMPLEX128 5;12 8;6'),
        OPEN,
        `gd_get_constant("k.${suffix}", GD_FLOAT64)`,
        `gd_get_carray("list.${suffix}", GD_FLOAT64)`,
      ],
    };
    for (const [kind, line] of Object.entries(DERIVED)) {
      yield {
        name: `${kind} over the suffix ${suffix}`,
        spec: 'dirfile-format(5) Field Codes',
        steps: [
          format(
            'z RAW COMPLEX64 1',
            needsOf(line.replace(/\b[abcn]\b/g, '')).lines,
            `x ${line.replace(/\b[abcn]\b/g, `z.${suffix}`)}`,
          ),
          'write("d/z", COMPLEX64[1, 0, 3, 4, 0, 1, 2, 0, 0, 2])',
          needsOf(line.replace(/\b[abcn]\b/g, '')).files,
          OPEN,
          read('x', returnTypeOf(line), 0, 5),
        ],
      };
    }
  }
}

function* suffixOnOneInput() {
  for (const [kind, line] of Object.entries(SEVERAL_INPUTS)) {
    for (const input of inputsOf(line)) {
      const { lines, files } = needsOf(line, { [input]: { type: 'COMPLEX64' } });
      yield {
        name: `${kind} with a suffix on ${input} alone`,
        spec: 'dirfile-format(5) Field Codes',
        steps: [
          format(lines, `x ${line.replace(` ${input}`, ` ${input}.i`)}`),
          files,
          OPEN,
          read('x', 'FLOAT64', 0, 6),
          read('x', 'FLOAT64', 4, 2),
        ],
      };
    }
  }
}

export default function* cases() {
  yield* pairs();
  yield* byteOrders();
  yield* derivedTypes();
  yield* complexFields();
  yield* suffixes();
  yield* suffixOnOneInput();
}
