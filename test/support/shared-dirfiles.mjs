// Generates small dirfiles for several handles to share, and edits that change how their fields are stored.
// It imports nothing from vitest, because scripts and child processes use it too.
import fs from 'node:fs';
import path from 'node:path';
import { Dirfile } from 'getdata-wasm';
import * as gd from 'getdata-wasm/c';

export const SUFFIXES = { none: '', text: '.txt', sie: '.sie', gzip: '.gz', bzip2: '.bz2', lzma: '.xz', flac: '.flac' };
export const FRAGMENT_FILES = ['format', 'sub/format'];
/** Every type in `TYPES` holds the whole numbers up to this one, so a change of type alters no value. */
export const LARGEST_VALUE = 32_767;

const ENCODINGS = Object.keys(SUFFIXES);
const TYPES = ['int16', 'uint16', 'int32', 'uint32', 'int64', 'float32', 'float64'];
const BYTE_ORDERS = ['little', 'big'];
/** The fragment of each field, by its id. The id is also its first name, and `t` is the reference field. */
const FRAGMENT_OF = { t: 0, a: 0, b: 1, c: 0, d: 1 };

export const FIELD_IDS = Object.keys(FRAGMENT_OF);

/**
 * A layout says how each fragment and each RAW field is stored. Any seven consecutive numbers give the reference field
 * every encoding. For an odd number the second fragment has another encoding than the first.
 */
export function randomLayout(random, number) {
  const first = ENCODINGS[number % ENCODINGS.length];
  const second = number % 2 === 0 ? first : random.pick(ENCODINGS.filter((encoding) => encoding !== first));
  const field = (id) => ({
    name: id,
    fragment: FRAGMENT_OF[id],
    type: random.pick(TYPES),
    perFrame: random.between(1, 3),
  });
  return {
    fragments: [first, second].map((encoding) => ({ encoding, byteOrder: random.pick(BYTE_ORDERS) })),
    fields: Object.fromEntries(FIELD_IDS.map((id) => [id, field(id)])),
  };
}

/** Reads the layout that a plain or threaded Dirfile believes in. */
export async function layoutOf(dirfile) {
  const fragments = (await dirfile.fragments()).map(({ encoding, byteOrder }) => ({ encoding, byteOrder }));
  const fields = {};
  for (const name of await dirfile.fields({ type: 'RAW' })) {
    const { fragment, dataType, samplesPerFrame } = await dirfile.entry(name);
    fields[name[0]] = { name, fragment, type: dataType, perFrame: samplesPerFrame };
  }
  return { fragments, fields };
}

/** All that decides where a field's samples are, and what their bytes mean. */
export const storageOf = ({ fields, fragments }, id) => ({ ...fields[id], ...fragments[fields[id].fragment] });

/** The path of a field's data file, within the dirfile. */
export function dataFileOf(layout, id) {
  const { name, fragment, encoding } = storageOf(layout, id);
  return path.join(path.dirname(FRAGMENT_FILES[fragment]), name + SUFFIXES[encoding]);
}

/** Makes the dirfile with getdata-wasm/c. `samplesOf(id)` gives each field's first samples. */
export function createDirfile(folder, { fragments, fields }, samplesOf) {
  fs.mkdirSync(path.join(folder, 'sub'), { recursive: true });
  for (const [at, { encoding, byteOrder }] of fragments.entries()) {
    const include = at === 0 ? `/INCLUDE ${FRAGMENT_FILES[1]}\n` : '';
    fs.writeFileSync(path.join(folder, FRAGMENT_FILES[at]), `/ENCODING ${encoding}\n/ENDIAN ${byteOrder}\n${include}`);
  }
  const D = gd.gd_open(folder, gd.GD_RDWR);
  const check = () => {
    if (gd.gd_error(D)) throw new Error(`could not make the dirfile: ${gd.gd_error_string(D)}`);
  };
  for (const [id, { name, fragment, type, perFrame }] of Object.entries(fields)) {
    gd.gd_add_raw(D, name, gd[`GD_${type.toUpperCase()}`], perFrame, fragment);
    check();
    const samples = Float64Array.from(samplesOf(id));
    if (samples.length > 0) gd.gd_putdata(D, name, 0, 0, 0, samples.length, gd.GD_FLOAT64, samples);
    check();
  }
  gd.gd_reference(D, fields.t.name);
  check();
  if (gd.gd_close(D) !== 0) check();
}

/**
 * Chooses an edit of the kind 'encoding', 'byteOrder', 'type' or 'rename', for a handle that believes in `layout`.
 * Returns the method and arguments to call, the ids of the fields concerned, and `apply`, which edits a layout likewise.
 */
export function randomEdit(random, kind, layout) {
  const other = (choices, present) => random.pick(choices.filter((choice) => choice !== present));
  const id = random.pick(FIELD_IDS);
  const { name, fragment, type } = layout.fields[id];
  if (kind === 'type') {
    const dataType = other(TYPES, type);
    return { call: ['alter', name, { dataType }], ids: [id], apply: ({ fields }) => (fields[id].type = dataType) };
  }
  if (kind === 'rename') {
    // A name always starts with the field's id, so that no field ever takes a name that another has had.
    const newName = `${id}${Number(name.slice(1)) + 1}`;
    return { call: ['rename', name, newName], ids: [id], apply: ({ fields }) => (fields[id].name = newName) };
  }
  const changes = { [kind]: other(kind === 'encoding' ? ENCODINGS : BYTE_ORDERS, layout.fragments[fragment][kind]) };
  return {
    call: ['alterFragment', fragment, changes],
    ids: FIELD_IDS.filter((each) => FRAGMENT_OF[each] === fragment),
    apply: ({ fragments }) => Object.assign(fragments[fragment], changes),
  };
}

/** Each field's samples as getdata-wasm/c reads them. Like native GetData, it sees only what is in the data files. */
export function samplesInFiles(folder, { fields }) {
  const D = gd.gd_open(folder, gd.GD_RDONLY);
  const read = (name) => {
    const samples = new Float64Array(Math.max(gd.gd_eof(D, name), 0));
    const count = gd.gd_getdata(D, name, 0, 0, 0, samples.length, gd.GD_FLOAT64, samples);
    if (gd.gd_error(D)) throw new Error(`getdata-wasm/c could not read ${name}: ${gd.gd_error_string(D)}`);
    return samples.subarray(0, count);
  };
  try {
    return Object.fromEntries(FIELD_IDS.map((id) => [id, read(fields[id].name)]));
  } finally {
    gd.gd_discard(D);
  }
}

/**
 * A writer that is killed in `appendFrames` may leave an unfinished frame, which the next one copies aside before it
 * overwrites that. This gives `check` each field of each such copy, and removes them, with any that a kill interrupted.
 */
export function takeSetAside(folder, check) {
  for (const name of fs.readdirSync(folder).filter((one) => /^\.?overwritten-/.test(one))) {
    const copy = name.startsWith('.') ? undefined : Dirfile.open(path.join(folder, name));
    for (const field of copy?.fields({ type: 'RAW' }) ?? []) {
      const { firstSample } = copy.info(field);
      check(field, firstSample, copy.read(field, { firstSample, type: 'float64' }));
    }
    copy?.close();
    fs.rmSync(path.join(folder, name), { recursive: true });
  }
}

/** What the folder contains besides the format and the data files of this layout. */
export function strayFiles(folder, layout) {
  const expected = ['sub', ...FRAGMENT_FILES, ...FIELD_IDS.map((id) => dataFileOf(layout, id))];
  return fs.readdirSync(folder, { recursive: true }).filter((name) => !expected.includes(name));
}
