// Definitions and samples in a form that does not depend on how they are spelt or stored.
import { createHash } from 'node:crypto';
import { bytesOf } from '../c/types.js';
import type { Samples } from '../dirfile/basics/names.js';
import type { Definition, Part } from '../dirfile/format/definition.js';
import { tableBytes } from '../dirfile/storage/text-files.js';
import { utf8 } from '../runtime/charset.js';

/** Half of a SHA-256, which is ample against accidents. */
export const digestOf = (hash: ReturnType<typeof createHash>): string => hash.digest('hex').slice(0, 32);

export const hashOfText = (text: string): string => digestOf(createHash('sha256').update(JSON.stringify(text)));

/** JavaScript reads decimal numbers as C does. Anything else, such as hexadecimal, keeps its spelling. */
const canonicalNumber = (word: string): string =>
  Number.isNaN(Number(word)) ? word.toLowerCase() : String(Number(word));

/** A hash of a lookup table's points, whatever their order, spacing and comments. */
function hashOfTable(file: string | null): string {
  const { bytes, problem } = file === null ? { bytes: undefined, problem: 'missing' } : tableBytes(file, utf8);
  if (!bytes) return 'missing';
  const text = bytes.toString('latin1');
  if (problem) return hashOfText(text);
  const rows = text.split('\n').flatMap((row) => {
    const [x, y] = row.replace(/#.*/, '').replace(/; +/, ';').trim().split(/\s+/);
    return y === undefined ? [] : [[x, ...y.split(';')].map(canonicalNumber)];
  });
  return hashOfText(rows.sort((one, other) => Number(one[0]) - Number(other[0])).join('\n'));
}

function spell(part: Part): string {
  if ('word' in part) return part.word;
  return 'text' in part ? JSON.stringify(part.text) : part.code + (part.index ? `<${part.index}>` : '');
}

export interface Meaning {
  type: Definition['type'];
  /** The type and parameters, as in a format line. A lookup table's path is left out. */
  line: string;
  /** The hash of a LINTERP field's table. */
  table?: string;
}

/** By the entries' names. */
export function meaningsOf(
  entries: readonly Definition[],
  tables: ReadonlyMap<string, string | null>,
): Map<string, Meaning> {
  const hashes = new Map([...new Set(tables.values())].map((file) => [file, hashOfTable(file)]));
  return new Map(
    entries.map(({ name, type, parts, hidden }) => {
      const words = [
        type,
        ...(type === 'LINTERP' ? parts.slice(0, 1) : parts).map(spell),
        ...(hidden ? ['(hidden)'] : []),
      ];
      const table = type === 'LINTERP' ? hashes.get(tables.get(name) ?? null) : undefined;
      return [name, { type, line: words.join(' '), table }];
    }),
  );
}

/** Gives every NaN the same bits, since the text encoding keeps only its sign. It changes the array. */
export function canonicalBytes(samples: Samples): Uint8Array {
  if (samples instanceof Float64Array) {
    const words = new Uint32Array(samples.buffer, samples.byteOffset, 2 * samples.length);
    for (let at = 0; at < samples.length; at++) if (samples[at] !== samples[at]) words.set([0, 0x7ff80000], 2 * at);
  } else if (samples instanceof Float32Array) {
    const words = new Uint32Array(samples.buffer, samples.byteOffset, samples.length);
    for (let at = 0; at < samples.length; at++) if (samples[at] !== samples[at]) words[at] = 0x7fc00000;
  }
  return bytesOf(samples);
}
