import path from 'node:path';
import * as gd from '../c/constants.js';
import { type AdapterSource, Connection } from './connection.js';
import { formatAnswer, judge } from './judge.js';
import { formatValue } from './notation.js';
import type { ProcessOptions } from './process-adapter.js';
import {
  type Adapter,
  AdapterError,
  type Answer,
  ask,
  type Supports,
  tagged,
  Unsupported,
  type Value,
} from './protocol.js';
import { ReferenceAdapter } from './reference-adapter.js';
import { firstDifference } from './samples.js';

export interface FieldResult {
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

  async compare(call: string, args: Value[], firstSample = 0): Promise<Answer> {
    if (this.supports.calls?.includes(call) === false) throw new Unsupported(`needs ${call}`);
    const request = { call, handle: 'D', args };
    const [expected, actual] = await Promise.all([ask(this.reference, request), ask(this.adapter, request)]);
    const difference = judge({ verb: call, args }, expected, actual, false);
    if (!difference) return expected;
    const [wanted, got] = [expected, actual].map(({ result }) => Buffer.from(tagged(result, 'bytes') ?? '', 'hex'));
    const sample = expected.error === actual.error && firstDifference(wanted, got, args.at(-1), firstSample);
    throw new Mismatch(
      sample || `${call}: expected ${difference.expected.slice(0, 200)}, got ${difference.actual.slice(0, 200)}`,
    );
  }
}

async function compareVector(pair: Pair, field: Value): Promise<void> {
  const type = await pair.learn('gd_native_type', field);
  if (type === gd.GD_UNKNOWN)
    throw new Unreadable(`the reference cannot read it: ${formatValue(await pair.learn('gd_error_string'))}`);
  const perFrame = Math.max((await pair.learn('gd_spf', field)) as number, 1);
  const eof = (await pair.learn('gd_eof', field)) as number;
  // A field made from INDEX alone has no end.
  const end = eof >= 0 ? eof : ((await pair.learn('gd_nframes')) as number) * perFrame;
  // Whole frames, because GetData pairs samples of mixed rates from where each read starts.
  const chunk = Math.ceil(CHUNK_SAMPLES / perFrame) * perFrame;
  let first = Math.floor(Math.max((await pair.learn('gd_bof', field)) as number, 0) / perFrame) * perFrame;
  do {
    const count = Math.min(chunk, Math.max(Math.ceil((end - first) / perFrame), 1) * perFrame);
    const { error } = await pair.compare('gd_getdata', [field, 0, first, 0, count, type], first);
    if (error) return;
  } while ((first += chunk) < end);
}

async function requireSupport(pair: Pair, field: Value, entryType: Value): Promise<void> {
  const nameOf = (value: Value, pattern: RegExp): string | undefined =>
    Object.entries(gd).flatMap(([name, known]) => (known === value && pattern.exec(name)?.[1]) || [])[0];
  const type = nameOf(entryType, /^GD_(?!INDEX)(\w+)_ENTRY$/);
  if (type && pair.supports.fieldTypes?.includes(type) === false) throw new Unsupported(`needs ${type} fields`);
  if (entryType !== gd.GD_RAW_ENTRY) return;
  const encoding = nameOf(
    await pair.learn('gd_encoding', await pair.learn('gd_fragment_index', field)),
    /^GD_(\w+)_ENCODED$/,
  )?.toLowerCase();
  if (encoding && pair.supports.encodings?.includes(encoding) === false)
    throw new Unsupported(`needs the ${encoding} encoding`);
}

async function compareField(pair: Pair, field: Value): Promise<void> {
  const entryType = await pair.learn('gd_entry_type', field);
  await requireSupport(pair, field, entryType);
  if (entryType === gd.GD_STRING_ENTRY) await pair.compare('gd_get_string', [field]);
  else if (entryType === gd.GD_SARRAY_ENTRY) await pair.compare('gd_get_sarray', [field]);
  else if (entryType === gd.GD_CONST_ENTRY)
    await pair.compare('gd_get_constant', [field, await pair.learn('gd_native_type', field)]);
  else if (entryType === gd.GD_CARRAY_ENTRY)
    await pair.compare('gd_get_carray', [field, await pair.learn('gd_native_type', field)]);
  else await compareVector(pair, field);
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
    for (const name of fields) {
      const field = typeof name === 'string' ? name : formatValue(name);
      pair ??= await connect();
      try {
        await compareField(pair, name);
        results.push({ field, status: 'passed' });
      } catch (problem) {
        results.push({
          field,
          status: problem instanceof Unsupported ? 'skipped' : 'failed',
          reason: (problem as Error).message,
        });
        if (problem instanceof AdapterError) pair = void (await connection.drop());
        // A field that GetData cannot resolve leaves its recursion count raised, and at 32 every read fails.
        if (problem instanceof Unreadable) reference.resetRecursion('D');
      }
      options.onResult?.(results[results.length - 1], results.length, fields.length);
    }
    return results;
  } finally {
    reference.stop();
    await connection.drop();
  }
}
