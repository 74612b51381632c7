// Numbers and text as tokens that GetData's parser reads back exactly.

const SMALLEST_NORMAL = 2 ** -1022;
const QUIET_NAN = 0x7ff8n << 48n;
const FIRST_VERSION_WITH_QUOTING = 6;

const double = new Float64Array(1);
const bits = new BigUint64Array(double.buffer);

function spellBits(): string {
  const [value] = double;
  if (Number.isSafeInteger(value) && !Object.is(value, -0)) return String(value);
  const sign = bits[0] >> 63n ? '-' : '';
  const fraction = BigInt.asUintN(52, bits[0]);
  const magnitude = Math.abs(value);
  if (Number.isNaN(value))
    return sign + (fraction & ~QUIET_NAN ? `nan(0x${(fraction & ~QUIET_NAN).toString(16)})` : 'nan');
  if (magnitude === Infinity) return `${sign}inf`;
  // GetData tries a token as an integer first, which drops the sign of -0 and wraps a large negative number.
  if (magnitude === 0) return '-0.0';
  if (Number.isInteger(value)) return value.toExponential();
  // In decimal these are inexact, which strtod reports as an error.
  if (magnitude < SMALLEST_NORMAL) return `${sign}0x${fraction.toString(16)}p-1074`;
  return String(value);
}

/** A real number, or a complex one if its imaginary part is other than 0. */
export function spellNumber(real: number, imaginary = 0): string {
  const spell = (value: number): string => {
    double[0] = value;
    return spellBits();
  };
  return Object.is(imaginary, 0) ? spell(real) : `${spell(real)};${spell(imaginary)}`;
}

/** The same for the bytes of one double or two, so that a NaN keeps its sign. */
export function spellDoubles(bytes: Buffer): string {
  const spell = (at: number): string => {
    bits[0] = bytes.readBigUInt64LE(at);
    return spellBits();
  };
  return bytes.length === 8 || bytes.readBigUInt64LE(8) === 0n ? spell(0) : `${spell(0)};${spell(8)}`;
}

export function hasQuoting(version: number | null): boolean {
  return version === null || version >= FIRST_VERSION_WITH_QUOTING;
}

/** `undefined` if the version has no way to write it as one token. */
export function spellText(text: string, version: number | null): string | undefined {
  if (/^[^ #"\\\p{Cc}]+$/u.test(text)) return text;
  if (!hasQuoting(version)) return /^[^ #\p{Cc}]+$/u.test(text) ? text : undefined;
  const escape = (character: string): string => {
    const code = character.charCodeAt(0);
    if (code > 0x7f) return character;
    return '"\\'.includes(character) ? `\\${character}` : `\\x${code.toString(16).padStart(2, '0')}`;
  };
  return `"${text.replace(/["\\\p{Cc}]/gu, escape)}"`;
}
