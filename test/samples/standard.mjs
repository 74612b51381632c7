// A model of dirfile-format(5), one sample at a time. It shares no code with the product.
// A value is a bigint, a number, or [real, imaginary]. UNSPECIFIED stands where the Standard, or C, does not say.

export const UNSPECIFIED = Symbol('unspecified');
export const TYPES = [
  'uint8',
  'int8',
  'uint16',
  'int16',
  'uint32',
  'int32',
  'uint64',
  'int64',
  'float32',
  'float64',
  'complex64',
  'complex128',
];

const isComplexType = (type) => type.startsWith('complex');
const asComplex = (value) => (Array.isArray(value) ? value : [Number(value), 0]);
const realOf = (value) => (Array.isArray(value) ? value[0] : value);

/** C's conversion. */
export function convert(value, type) {
  if (value === UNSPECIFIED) return value;
  // C rounds a wide integer to a single once, and JavaScript cannot.
  const isSingle = type === 'float32' || type === 'complex64';
  if (isSingle && typeof value === 'bigint' && !Number.isSafeInteger(Number(value))) return UNSPECIFIED;
  if (isComplexType(type)) return asComplex(value).map(isSingle ? Math.fround : Number);
  const real = realOf(value);
  if (type.startsWith('float')) return isSingle ? Math.fround(Number(real)) : Number(real);
  const wrap = (whole) => (type[0] === 'u' ? BigInt.asUintN : BigInt.asIntN)(Number(/\d+/.exec(type)), whole);
  if (typeof real === 'bigint') return wrap(real);
  return Number.isFinite(real) && wrap(BigInt(Math.trunc(real))) === BigInt(Math.trunc(real))
    ? BigInt(Math.trunc(real))
    : UNSPECIFIED;
}

function arithmetic(real, complex) {
  return (a, b) => {
    if (a === UNSPECIFIED || b === UNSPECIFIED) return UNSPECIFIED;
    if (!Array.isArray(a) && !Array.isArray(b)) return real(Number(a), Number(b));
    const result = complex(asComplex(a), asComplex(b));
    return result.every(Number.isFinite) ? result : UNSPECIFIED;
  };
}

const add = arithmetic(
  (a, b) => a + b,
  ([a, b], [c, d]) => [a + c, b + d],
);
const multiply = arithmetic(
  (a, b) => a * b,
  ([a, b], [c, d]) => [a * c - b * d, a * d + b * c],
);
const quotient = arithmetic(
  (a, b) => a / b,
  ([a, b], [c, d]) => [(a * c + b * d) / (c * c + d * d), (b * c - a * d) / (c * c + d * d)],
);
/** The sign of a zero is no part of the Standard. */
const divide = (a, b) => (b !== UNSPECIFIED && asComplex(b).every((part) => part === 0) ? UNSPECIFIED : quotient(a, b));

function interpolate(table, x) {
  const rows = table.toSorted(([a], [b]) => a - b);
  const at = Math.min(
    Math.max(
      rows.findLastIndex(([from]) => from <= x),
      0,
    ),
    rows.length - 2,
  );
  const [[x0, y0], [x1, y1]] = [rows[at], rows[at + 1]];
  return y0 + ((y1 - y0) / (x1 - x0)) * (x - x0);
}

const TESTS = {
  EQ: ['int64', (check, limit) => check === BigInt(limit)],
  NE: ['int64', (check, limit) => check !== BigInt(limit)],
  GE: ['float64', (check, limit) => check >= limit],
  GT: ['float64', (check, limit) => check > limit],
  LE: ['float64', (check, limit) => check <= limit],
  LT: ['float64', (check, limit) => check < limit],
  SET: ['uint64', (check, limit) => (check & BigInt(limit)) !== 0n],
  CLR: ['uint64', (check, limit) => (~check & BigInt(limit)) !== 0n],
};

const given = (value, work) => (value === UNSPECIFIED ? value : work(value));

/** `fields` maps each name to `{ kind, inputs, ...parameters }`. */
export class Standard {
  constructor(fields) {
    this.fields = { ...fields, INDEX: { kind: 'INDEX' } };
  }

  field(code) {
    return this.fields[code.split('.')[0]];
  }

  rate(code) {
    const { rate = 1, inputs } = this.field(code);
    return inputs ? this.rate(inputs[0]) : rate;
  }

  /** The sample after the last: where, as gd_eof(3) has it, the first input ends. */
  end(code) {
    const { kind, inputs, values, frameOffset, shift = 0 } = this.field(code);
    if (kind === 'INDEX') return Infinity;
    if (kind === 'RAW') return frameOffset * this.rate(code) + values.length;
    return (
      Math.min(...inputs.map((input) => Math.floor((this.end(input) * this.rate(code)) / this.rate(input)))) - shift
    );
  }

  value(code, n) {
    const [, suffix] = code.split('.');
    const value = this.plainValue(code, n);
    if (suffix === undefined || value === UNSPECIFIED) return value;
    if (typeof value === 'bigint')
      return { r: value, i: 0n, m: value < 0n ? -value : value, a: value < 0n ? Math.PI : 0 }[suffix];
    const [real, imaginary] = asComplex(value);
    // On the negative axis the argument goes by the sign of a zero.
    const argument =
      imaginary === 0 && real <= 0 && (Array.isArray(value) || real === 0) ? UNSPECIFIED : Math.atan2(imaginary, real);
    return { r: real, i: imaginary, m: Math.hypot(real, imaginary), a: argument }[suffix];
  }

  plainValue(code, n) {
    const field = this.field(code);
    const input = (which, at = n) =>
      this.value(field.inputs[which], Math.floor((at * this.rate(field.inputs[which])) / this.rate(code)));
    switch (field.kind) {
      case 'INDEX':
        return n < 0 ? UNSPECIFIED : BigInt(n);
      case 'RAW':
        return field.values[n - field.frameOffset * field.rate] ?? UNSPECIFIED;
      case 'LINCOM':
        return field.terms.map(([scale, offset], which) => add(multiply(scale, input(which)), offset)).reduce(add);
      case 'MULTIPLY':
        return multiply(input(0), input(1));
      case 'DIVIDE':
        return divide(input(0), input(1));
      case 'RECIP':
        return divide(field.dividend, input(0));
      case 'POLYNOM':
        return field.coefficients.reduceRight((sum, coefficient) => add(multiply(sum, input(0)), coefficient));
      case 'LINTERP':
        return given(convert(input(0), 'float64'), (x) => interpolate(field.table, x));
      case 'BIT':
        return given(convert(input(0), 'uint64'), (whole) =>
          BigInt.asUintN(field.bits, whole >> BigInt(field.firstBit)),
        );
      case 'SBIT':
        return given(convert(input(0), 'int64'), (whole) => BigInt.asIntN(field.bits, whole >> BigInt(field.firstBit)));
      case 'PHASE':
        return input(0, n + field.shift);
      case 'INDIR':
      case 'SINDIR':
        return given(convert(input(0), 'int64'), (index) => field.array[index] ?? UNSPECIFIED);
      case 'WINDOW': {
        const [type, passes] = TESTS[field.operator];
        return given(convert(input(1), type), (check) => (passes(check, field.threshold) ? input(0) : UNSPECIFIED));
      }
      default:
        for (let at = n; at >= 0; at--) {
          const index = convert(input(1, at), 'int32');
          if (index === UNSPECIFIED) break;
          if (index === BigInt(field.count)) return input(0, at);
        }
        return UNSPECIFIED;
    }
  }
}
