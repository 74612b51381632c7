// What a case needs from an implementation, read off its steps.
import type { Case } from './cases.js';
import type { Supports } from './protocol.js';

const FIELD_TYPES =
  'RAW LINCOM LINTERP BIT SBIT MULTIPLY DIVIDE RECIP PHASE POLYNOM WINDOW MPLEX INDIR SINDIR CONST CARRAY STRING SARRAY'.split(
    ' ',
  );

/** The extensions of each encoding's files. */
const ENCODINGS = { text: 'txt', sie: 'sie', gzip: 'gz', bzip2: 'bz2', lzma: 'xz|lzma', flac: 'flac' };

/** Why an implementation that declares `supports` cannot run the case, if it cannot. */
export function unmetRequirement({ steps }: Case, supports: Supports = {}): string | undefined {
  const source = steps.map(({ source, args }) => `${source} ${typeof args[1] === 'string' ? args[1] : ''}`).join('\n');
  const lacks = (list: string[] | undefined, name: string): boolean => list !== undefined && !list.includes(name);

  if (supports.write === false && /\bGD_(RDWR|CREAT|TRUNC)\b/.test(source)) return 'needs writing';
  const call = steps.find(({ verb }) => verb.startsWith('gd_') && lacks(supports.calls, verb));
  if (call) return `needs ${call.verb}`;

  const usesType = (type: string): boolean =>
    new RegExp(`\\b(${type}|GD_${type}_ENTRY|gd_(m?add|alter)_c?${type.toLowerCase()}(89)?)\\b`).test(source);
  const type = FIELD_TYPES.find((name) => lacks(supports.fieldTypes, name) && usesType(name));
  if (type) return `needs ${type} fields`;

  const usesEncoding = (name: string, extensions: string): boolean =>
    new RegExp(`ENCODING ${name}|GD_${name.toUpperCase()}_ENCODED|\\.(${extensions})"`).test(source);
  const encoding = Object.entries(ENCODINGS).find(
    ([name, extensions]) => lacks(supports.encodings, name) && usesEncoding(name, extensions),
  );
  return encoding && `needs the ${encoding[0]} encoding`;
}
