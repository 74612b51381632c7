// The words that rules write their cases in. Each gives one step, or a list of them, as in a case file.

export const INTEGERS = ['UINT8', 'INT8', 'UINT16', 'INT16', 'UINT32', 'INT32', 'UINT64', 'INT64'];
export const REALS = [...INTEGERS, 'FLOAT32', 'FLOAT64'];
export const TYPES = [...REALS, 'COMPLEX64', 'COMPLEX128'];
export const ENCODINGS = ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac'];
export const VERSIONS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

export const isComplex = (type) => type.startsWith('COMPLEX');
export const encodingFlag = (name) => (name === 'none' ? 'GD_UNENCODED' : `GD_${name.toUpperCase()}_ENCODED`);
export const quoted = (text) => JSON.stringify(text);
export const range = (count, first = 0) => Array.from({ length: count }, (_, at) => first + at);
export const cycled = (values, count) => range(count).map((at) => values[at % values.length]);

/** Every way to take one item from each list. */
export const product = (...lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);

/** A complex type gets imaginary parts that differ from the real ones. */
export function samples(type, values) {
  const parts = isComplex(type) ? values.flatMap((value, at) => [value, (at % 3) + 1]) : values;
  return `${type}[${parts.join(', ')}]`;
}

export function file(name, ...lines) {
  const text = lines.flat(Infinity).filter(Boolean);
  if (text.length === 0) return `write("d/${name}", "")`;
  return [`write("d/${name}")`, ...text.map((line) => `  | ${line}`)].join('\n');
}

export const format = (...lines) => file('format', lines);
export const data = (name, type, values) => `write("d/${name}", ${samples(type, values)})`;
export const open = (flags = 'GD_RDONLY') => `gd_open("$DIR/d", ${flags})`;
export const OPEN = open();
export const OPEN_TO_WRITE = open('GD_RDWR');
export const REOPEN = ['gd_close()', OPEN];
export const FILES = 'files("d")';
export const held = (start) => `descriptors("$DIR${start ? `/${start}` : ''}")`;

export const read = (field, type = 'FLOAT64', first = 0, count = 4) =>
  `gd_getdata(${quoted(field)}, 0, ${first}, 0, ${count}, GD_${type})`;
export const put = (field, type, first, values) =>
  `gd_putdata(${quoted(field)}, 0, ${first}, 0, ${values.length}, GD_${type}, ${samples(type, values)})`;
export const ask = (calls, field) => calls.split(' ').map((call) => `gd_${call}(${quoted(field)})`);

/** A closed dirfile whose field `a` the implementation has itself written. */
export const written = (encoding, lines = [], type = 'INT16', values = [1, 2, 3]) => [
  format(`/ENCODING ${encoding}`, `a RAW ${type} 1`, lines),
  [OPEN_TO_WRITE, put('a', type, 0, values), 'gd_close()'],
];

const SHARED_PAGES = {
  gd_sync: 'gd_flush',
  gd_raw_close: 'gd_flush',
  gd_discard: 'gd_close',
  gd_alter_raw: 'gd_alter_bit',
};

/** Cites a section of the man page that describes a call. */
export function specOf(call, section = 'RETURN VALUE') {
  const [name] = call.split('(');
  return `${SHARED_PAGES[name] ?? name}(3) ${section}`;
}

/** An edit is judged twice: by the handle that made it, and by the next. */
export const lookTwice = (...look) => [look, REOPEN, look];

/** A reopen, with a look at the text of these fragments that counts under --strict. */
export const reopenShowing = (...names) => ['gd_close()', names.map((name) => `exact("d/${name}")`), OPEN];
