import path from 'node:path';
import * as gd from '../c/constants.js';
import { type AdapterSource, Connection } from './connection.js';
import { type Feature, labelOf } from './features.js';
import { formatAnswer, judge } from './judge.js';
import { formatValue } from './notation.js';
import type { ProcessOptions } from './process-adapter.js';
import { type Adapter, AdapterError, type Answer, ask, excerpt, tagged, Unsupported, type Value } from './protocol.js';
import { ReferenceAdapter } from './reference-adapter.js';
import { firstDifference, TYPE_NAMES } from './samples.js';
import { lacks, type Supports } from './supports.js';

export interface FieldResult {
  /** In brackets for a failure of the whole dirfile: `(frame count)`, `(field names)` or `(samples)`. */
  field: string;
  status: 'passed' | 'failed' | 'skipped';
  /** The first difference, or why the field was skipped. */
  reason?: string;
}

export interface CompareOptions extends ProcessOptions {
  adapter: AdapterSource;
  onResult?(result: FieldResult, done: number, total: number): void;
}

const CHUNK_SAMPLES = 1 << 16;

class Mismatch extends Error {}
class Unreadable extends Unsupported {}

function namesApart(expected: Value, actual: Value): string {
  const [wanted, got] = [expected, actual].map((names) => [names].flat().map((name) => formatValue(name)));
  const without = (names: string[], others: Set<string>): string =>
    excerpt(names.filter((name) => !others.has(name)).join(', ')) || 'none';
  return `expected ${wanted.length} names, got ${got.length}; missing: ${without(wanted, new Set(got))}; extra: ${without(got, new Set(wanted))}`;
}

/** The same calls, made of the reference and of the adapter. */
class Pair {
  constructor(
    private readonly reference: Adapter,
    readonly adapter: Adapter,
    readonly supports: Supports = {},
  ) {}

  async learn(call: string, ...args: Value[]): Promise<Value> {
    return (await ask(this.reference, { call, handle: 'D', args })).result;
  }

  require(kind: Feature['kind'], name: string | undefined): void {
    if (name && lacks(this.supports, { kind, name })) throw new Unsupported(`needs ${labelOf({ kind, name })}`);
  }

  async compare(call: string, args: Value[], firstSample = 0): Promise<Answer> {
    this.require('calls', call);
    const request = { call, handle: 'D', args };
    const [expected, actual] = await Promise.all([ask(this.reference, request), ask(this.adapter, request)]);
    const difference = judge({ verb: call, args }, expected, actual, false, this.supports.anyErrorCode);
    if (!difference) return expected;
    if (call === 'gd_getdata' && expected.error)
      throw new Unreadable(`the reference cannot read it: ${formatValue(expected.message)}`);
    if (call === 'gd_field_list' && !actual.error) throw new Mismatch(namesApart(expected.result, actual.result));
    const [wanted, got] = [expected, actual].map(({ result }) => Buffer.from(tagged(result, 'bytes') ?? '', 'hex'));
    const sample = expected.error === actual.error && firstDifference(wanted, got, args.at(-1), firstSample);
    throw new Mismatch(
      sample || `${call}: expected ${difference.expected.slice(0, 200)}, got ${difference.actual.slice(0, 200)}`,
    );
  }
}

/** Gives the number of samples compared. */
async function compareVector(pair: Pair, field: Value): Promise<number> {
  const type = await pair.learn('gd_native_type', field);
  if (type === gd.GD_UNKNOWN)
    throw new Unreadable(`the reference cannot read it: ${formatValue(await pair.learn('gd_error_string'))}`);
  const perFrame = Math.max((await pair.learn('gd_spf', field)) as number, 1);
  const eof = (await pair.learn('gd_eof', field)) as number;
  // A field made from INDEX alone has no end.
  const end = eof >= 0 ? eof : ((await pair.learn('gd_nframes')) as number) * perFrame;
  // Whole frames, because GetData pairs samples of mixed rates from where each read starts.
  const chunk = Math.ceil(CHUNK_SAMPLES / perFrame) * perFrame;
  const start = Math.floor(Math.max((await pair.learn('gd_bof', field)) as number, 0) / perFrame) * perFrame;
  pair.require(
    'dataTypes',
    TYPE_NAMES.find((name) => gd[`GD_${name}`] === type),
  );
  // One frame first, to see that the count is heeded; and two frames too many last, to see that the end is.
  const last = Math.max(Math.ceil(end / perFrame) * perFrame, start) + 2 * perFrame;
  for (let first = start; first < last;) {
    const count = first === start ? perFrame : Math.min(chunk, last - first);
    const { error, message } = await pair.compare('gd_getdata', [field, 0, first, 0, count, type], first);
    if (error) throw new Unreadable(`the reference cannot read it: ${formatValue(message)}`);
    first += count;
  }
  if (end <= start) throw new Unsupported('it has no samples');
  return end - start;
}

async function requireSupport(pair: Pair, field: Value, entryType: Value): Promise<void> {
  const nameOf = (value: Value, pattern: RegExp): string | undefined =>
    Object.entries(gd).flatMap(([name, known]) => (known === value && pattern.exec(name)?.[1]) || [])[0];
  pair.require('fieldTypes', nameOf(entryType, /^GD_(?!INDEX)(\w+)_ENTRY$/));
  if (entryType !== gd.GD_RAW_ENTRY) return;
  const encoding = nameOf(
    await pair.learn('gd_encoding', await pair.learn('gd_fragment_index', field)),
    /^GD_(\w+)_ENCODED$/,
  )?.toLowerCase();
  pair.require('encodings', encoding);
}

async function compareField(pair: Pair, field: Value): Promise<number> {
  const entryType = await pair.learn('gd_entry_type', field);
  await requireSupport(pair, field, entryType);
  if (entryType === gd.GD_STRING_ENTRY) await pair.compare('gd_get_string', [field]);
  else if (entryType === gd.GD_SARRAY_ENTRY) await pair.compare('gd_get_sarray', [field]);
  else if (entryType === gd.GD_CONST_ENTRY)
    await pair.compare('gd_get_constant', [field, await pair.learn('gd_native_type', field)]);
  else if (entryType === gd.GD_CARRAY_ENTRY)
    await pair.compare('gd_get_carray', [field, await pair.learn('gd_native_type', field)]);
  else return compareVector(pair, field);
  return 0;
}

/** Reads every field of a dirfile, read-only, through the reference and an adapter. */
export async function compareDirfile(dirfile: string, options: CompareOptions): Promise<FieldResult[]> {
  const reference = new ReferenceAdapter();
  const connection = new Connection(options.adapter, options);
  const open = { call: 'gd_open', handle: 'D', args: [path.resolve(dirfile), gd.GD_RDONLY] };

  async function connect(): Promise<Pair> {
    const { adapter, greeting } = await connection.open();
    const opened = await ask(adapter, open);
    if (opened.error)
      throw new AdapterError(
        `the adapter cannot open ${dirfile}, which the reference opens: ${formatAnswer(opened, null).replace(/^0 with /, '')}`,
      );
    return new Pair(reference, adapter, greeting.supports);
  }

  try {
    const { error, message } = await ask(reference, open);
    if (error) throw new Error(`the reference cannot open ${dirfile}: ${formatValue(message)}`);
    const listing = {
      call: 'gd_match_entries',
      handle: 'D',
      args: [null, gd.GD_ALL_FRAGMENTS, gd.GD_ALL_ENTRIES, gd.GD_ENTRIES_HIDDEN],
    };
    const fields = (await ask(reference, listing)).result as Value[];
    const results: FieldResult[] = [];
    let pair: Pair | undefined;
    let samples = 0;

    async function attempt(field: string, work: (pair: Pair) => Promise<unknown>): Promise<FieldResult> {
      pair ??= await connect();
      try {
        await work(pair);
        return { field, status: 'passed' };
      } catch (problem) {
        if (problem instanceof AdapterError) pair = void (await connection.drop());
        // A field that GetData cannot resolve leaves its recursion count raised, and at 32 every read fails.
        if (problem instanceof Unreadable) reference.resetRecursion('D');
        return {
          field,
          status: problem instanceof Unsupported ? 'skipped' : 'failed',
          reason: (problem as Error).message,
        };
      }
    }

    const overall = [
      await attempt('(frame count)', (both) => both.compare('gd_nframes', [])),
      await attempt('(field names)', (both) => both.compare('gd_field_list', [])),
    ];
    for (const name of fields) {
      const result = await attempt(typeof name === 'string' ? name : formatValue(name), async (both) => {
        const compared = await compareField(both, name);
        if (name !== 'INDEX') samples += compared;
      });
      results.push(result);
      options.onResult?.(result, results.length, fields.length);
    }
    results.push(...overall.filter(({ status }) => status === 'failed'));
    if (samples === 0 && !results.some(({ status }) => status === 'failed'))
      results.push({ field: '(samples)', status: 'failed', reason: 'no sample was compared' });
    return results;
  } finally {
    reference.stop();
    await connection.drop();
  }
}
