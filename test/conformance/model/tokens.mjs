// The tokens and literals of dirfile-format(5). Text is held as Latin-1, so that one character is one byte.

/** The Standard forbids the input. `rule` is a name in src/conformance/standard-rules.ts. */
export class Forbidden extends Error {
  constructor(rule) {
    super(rule);
    this.rule = rule;
  }
}

/** The Standard does not settle the matter. `level` is the lowest that may. */
export class Unsettled extends Error {
  constructor(level, why) {
    super(why);
    this.level = level;
  }
}

export function forbid(rule) {
  throw new Forbidden(rule);
}

export function leaveTo(level, why) {
  throw new Unsettled(level, why);
}

const LETTERS = { a: '\x07', b: '\b', e: '\x1b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{1,7})|(.))/gs;

function unescaped(_, octal, hex, point, other) {
  if (other) return /[xu]/.test(other) ? leaveTo('getdata', 'an escape with no digits') : (LETTERS[other] ?? other);
  const code = octal ? parseInt(octal, 8) : parseInt(hex ?? point, 16);
  if (code === 0) forbid('nul');
  if (code > (point ? 0x10ffff : 0xff) || (code >= 0xd800 && code < 0xe000))
    leaveTo('getdata', 'an escape that is out of range');
  return point ? Buffer.from(String.fromCodePoint(code)).toString('latin1') : String.fromCharCode(code);
}

/** `notes` gains the rules that the line depends on. */
export function tokensOf(line, version, notes) {
  if (line.startsWith('\xef\xbb\xbf')) leaveTo('getdata', 'a byte-order mark');
  if (line.includes('\0')) leaveTo('getdata', 'a NUL byte');
  if (/[#\v\f\r]/.test(line)) notes.add('lines');
  if (version <= 5) {
    const [text] = line.split('#');
    if (/["\\]/.test(text)) leaveTo('api', 'quoting before Version 6');
    return text.match(/[^ \t\v\f\r]+/g) ?? [];
  }
  const [text] = /^(?:\\.|"(?:\\.|[^"\\])*"|[^"\\#])*/s.exec(line);
  if (/["\\]/.test(line[text.length] ?? '')) forbid('quotes');
  return (text.match(/(?:\\.|"(?:\\.|[^"\\])*"|[^ \t\v\f\r"\\])+/gs) ?? []).map((word) => {
    const [, quoted, bare] = /^(?:"((?:\\.|[^"\\])*)"|((?:\\.|[^"\\])*))$/s.exec(word) ?? [];
    if (quoted !== undefined) notes.add('quotes');
    if (word.includes('\\')) notes.add('escapes');
    return (quoted ?? bare ?? leaveTo('getdata', 'a quote within a token')).replace(ESCAPE, unescaped);
  });
}

/** A bigint or a number; `undefined` if strtod(3) would not take the whole word. */
function realOf(word, version, isInteger, notes) {
  if (/^\s/.test(word) || word === '') leaveTo('getdata', 'a number that is empty or starts with a space');
  const [, sign, body] = /^([-+]?)(.*)$/s.exec(word.toLowerCase());
  const signed = (value) => (sign === '-' ? -value : value);
  const hex = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([-+]?\d+))?$/.exec(body);
  const isSpecial = /^(inf|infinity|nan(\(\w*\))?)$/.test(body);
  if (!hex && !isSpecial && !/^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(body)) return undefined;
  if (!/^(0|[1-9]\d{0,8})(\.\d+)?$/.test(body)) notes.add('numbers');
  if ((hex || isSpecial) && version < 9) leaveTo('getdata', 'a form of number before Version 9');
  if (isSpecial) return body[0] === 'n' ? NaN : signed(Infinity);
  if (/^0\d+$/.test(body) && version >= 9)
    return isInteger && !/[89]/.test(body) ? signed(BigInt(`0o${body}`)) : leaveTo('getdata', 'a leading zero');
  if (/^(\d+|0x[\da-f]+)$/.test(body)) return signed(BigInt(body));
  const [, whole, fraction = '', power = 0] = hex ?? [];
  const value = hex ? Number(BigInt(`0x0${whole}${fraction}`)) * 2 ** (power - 4 * fraction.length) : Number(body);
  const isLost = !Number.isFinite(value) || (value < 2 ** -1022 && /^[^ep]*[1-9]/.test(body));
  return isLost ? leaveTo('getdata', 'a number that no double holds') : signed(value);
}

/** A bigint, a number or [real, imaginary]; `undefined` if the word is no literal. */
export function literalOf(word, version, isInteger, notes) {
  if (!word.includes(';')) return realOf(word, version, isInteger, notes);
  if (version < 7) leaveTo('api', 'a complex number before Version 7');
  notes.add('numbers');
  const parts = word.split(';').map((part) => realOf(part, version, false, notes));
  return parts.length === 2 && !parts.includes(undefined) ? parts.map(Number) : undefined;
}
