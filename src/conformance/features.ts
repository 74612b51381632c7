// The parts of GetData that an implementation may lack, and which of them a step uses.
import * as gd from '../c/index.js';
import { TYPE_NAMES } from './samples.js';

/** Maps names to the Standards Version that introduced them. Argument `n` lists the names that version `n` added. */
function since(...byVersion: string[]): Map<string, number> {
  return new Map(byVersion.flatMap((names, version) => (names.match(/\S+/g) ?? []).map((name) => [name, version])));
}

/** The extensions of each encoding's files. */
const EXTENSIONS = { text: 'txt', sie: 'sie', gzip: 'gz', bzip2: 'bz2', lzma: 'xz|lzma', flac: 'flac' };

/** The names that each list in an adapter's `supports` may contain. */
export const KNOWN = {
  calls: since(
    Object.keys(gd)
      .filter((name) => name.startsWith('gd_'))
      .join(' '),
  ),
  fieldTypes: since(
    'RAW LINCOM LINTERP BIT INDEX',
    '',
    'MULTIPLY',
    '',
    'PHASE',
    '',
    'CONST STRING',
    'SBIT POLYNOM',
    'DIVIDE RECIP CARRAY',
    'WINDOW MPLEX',
    'INDIR SINDIR SARRAY',
  ),
  dataTypes: new Map(TYPE_NAMES.map((name): [string, number] => [name, name.startsWith('COMPLEX') ? 7 : 0])),
  directives: since(
    '',
    'FRAMEOFFSET',
    '',
    'INCLUDE',
    '',
    'ENDIAN VERSION',
    'ENCODING META PROTECT REFERENCE',
    '',
    '',
    'ALIAS HIDDEN',
    'NAMESPACE',
  ),
  encodings: since(`none ${Object.keys(EXTENSIONS).join(' ')} slim zzip zzslim`),
  suffixes: since('', '', '', '', '', '', '', 'r i m a', '', '', 'z'),
  openFlags: since(
    `RDONLY RDWR CREAT EXCL TRUNC TRUNCSUB PEDANTIC PERMISSIVE IGNORE_DUPS IGNORE_REFS PRETTY_PRINT VERBOSE
    BIG_ENDIAN LITTLE_ENDIAN ARM_ENDIAN NOT_ARM_ENDIAN FORCE_ENDIAN FORCE_ENCODING AUTO_ENCODED UNENCODED TEXT_ENCODED
    SIE_ENCODED GZIP_ENCODED BZIP2_ENCODED LZMA_ENCODED FLAC_ENCODED SLIM_ENCODED ZZIP_ENCODED ZZSLIM_ENCODED`.replace(
      /\w+/g,
      'GD_$&',
    ),
  ),
  versions: since('0 1 2 3 4 5 6 7 8 9 10'),
};

/** The members of a `Step` from which its features are found. Importing `Step` itself would make a circle. */
interface StepText {
  verb: string;
  args: unknown[];
  source: string;
}

export type FeatureKind = keyof typeof KNOWN;

export interface Feature {
  kind: FeatureKind;
  name: string;
}

const LABELS: Record<FeatureKind, string> = {
  calls: '%',
  fieldTypes: '% fields',
  dataTypes: 'the type %',
  directives: 'the directive %',
  encodings: 'the % encoding',
  suffixes: 'the suffix .%',
  openFlags: 'the flag %',
  versions: 'Standards Version %',
};

export const labelOf = ({ kind, name }: Feature): string => LABELS[kind].replace('%', name);

/** The tag that selects the cases with a feature. */
export function tagOf({ kind, name }: Feature): string {
  if (kind === 'versions') return `v${name}`;
  return kind === 'suffixes' ? `suffix-${name}` : name;
}

export const ALL_FEATURES = Object.entries(KNOWN).flatMap(([kind, names]) =>
  [...names.keys()].map((name): Feature => ({ kind: kind as FeatureKind, name })),
);

const OLD_TYPES: Record<string, string> = {
  c: 'UINT8',
  u: 'UINT16',
  s: 'INT16',
  U: 'UINT32',
  S: 'INT32',
  i: 'INT32',
  f: 'FLOAT32',
  d: 'FLOAT64',
  FLOAT: 'FLOAT32',
  DOUBLE: 'FLOAT64',
};
const anyOf = (kind: FeatureKind): string => [...KNOWN[kind].keys()].filter((name) => name !== 'INDEX').join('|');
const upper = (word: string): string => word.toUpperCase();
const everywhere = (source: string): RegExp => new RegExp(source, 'gm');

/** What to look for in a call or in a file's text. The first group, passed through the function, names the feature. */
const PATTERNS: [FeatureKind, RegExp, ((found: string) => string)?][] = [
  ['fieldTypes', everywhere(`\\b(${anyOf('fieldTypes')})\\b`)],
  ['fieldTypes', everywhere(`GD_(${anyOf('fieldTypes')})_ENTRY`)],
  ['fieldTypes', everywhere(`^gd_(?:m?add|alter)_c??(${anyOf('fieldTypes').toLowerCase()})(?:89)?\\(`), upper],
  ['dataTypes', everywhere(`\\b(?:GD_)?(${anyOf('dataTypes')})\\b`)],
  ['dataTypes', /\bRAW ([cusUSifd]|FLOAT|DOUBLE) /g, (old) => OLD_TYPES[old]],
  ['dataTypes', /(\d;[-\d]|^gd_\w+_c(?:lincom|polynom|recip))/g, () => 'COMPLEX128'],
  ['directives', everywhere(`^/?(${anyOf('directives')})\\b`)],
  ['directives', /^(\w+\/\w+ |gd_m(?:add|alter))/gm, () => 'META'],
  [
    'directives',
    /^gd_(?:un|m?add_|alter_)?(include|alias|frameoffset|endian|protect|hid)/g,
    (stem) => (stem === 'hid' ? 'HIDDEN' : upper(stem)),
  ],
  ['directives', /^(\/INCLUDE \S+ \w+\.|\w+\.\w+ [A-Z]|gd_include_ns|gd_fragment_namespace)/gm, () => 'NAMESPACE'],
  ['directives', /(^|[ "])\.[A-Za-z]/gm, () => 'NAMESPACE'],
  ['encodings', everywhere(`ENCODING (none|${Object.keys(EXTENSIONS).join('|')})\\b`)],
  ['encodings', /GD_([A-Z\d]+)(?<!AUTO)_ENCODED/g, (name) => name.toLowerCase()],
  ['suffixes', /\w\.([rimaz])(?![.\w])/g],
  ['versions', /^\/?VERSION (\d+)/gm],
  ['versions', /^gd_dirfile_standards\((\d|10)\)/g],
];

function findFeatures({ verb, args, source }: StepText): Feature[] {
  const isCall = verb.startsWith('gd_');
  const contents = typeof args[1] === 'string' && /^(write|append)$/.test(verb) ? args[1] : '';
  const text = isCall ? source.slice(source.indexOf(verb)) : contents;
  const features = PATTERNS.flatMap(([kind, pattern, nameOf = String]) =>
    [...text.matchAll(pattern)].map(([, found]): Feature => ({ kind, name: nameOf(found) })),
  );
  if (/^gd_(cb)?open$/.test(verb))
    for (const name of text.match(/GD_(?!RDONLY)\w+/g) ?? [])
      if (KNOWN.openFlags.has(name)) features.push({ kind: 'openFlags', name });
  if (isCall) return [{ kind: 'calls', name: verb }, ...features];
  const stored = Object.entries(EXTENSIONS).find(([, extensions]) => new RegExp(`\\.(${extensions})"`).test(source));
  return stored ? [{ kind: 'encodings', name: stored[0] }, ...features] : features;
}

const found = new WeakMap<StepText, Feature[]>();

export function featuresOf(step: StepText): Feature[] {
  if (!found.has(step)) found.set(step, findFeatures(step));
  return found.get(step) as Feature[];
}
