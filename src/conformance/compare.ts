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

/** How one field compared in {@link compareDirfile}. */
export interface FieldResult {
  /** The field's name. A failure of the whole dirfile is called `(frame count)`, `(field names)` or `(samples)`. */
  field: string;
  /** A field is skipped if the adapter does not support it, if GetData cannot read it, or if it has no samples. */
  status: 'passed' | 'failed' | 'skipped';
  /** The first difference, or why the field was skipped. */
  reason?: string;
}

/** The options of {@link compareDirfile}. */
export interface CompareOptions extends ProcessOptions {
  /** The implementation to test. */
  adapter: AdapterSource;
  /** Called after each field, with the number of fields that are done and the number in all. */
  onResult?(result: FieldResult, done: number, total: number): void;
}

const CHUNK_SAMPLES = 1 << 16;

class Mismatch extends Error {}
/** GetData itself cannot read the field, so there is nothing to compare with. */
class ReferenceReadError extends Unsupported {}

function describeNameDifference(expected: Value, actual: Value): string {
  const [wanted, got] = [expected, actual].map((names) => [names].flat().map((name) => formatValue(name)));
  const without = (names: string[], others: Set<string>): string =>
    excerpt(names.filter((name) => !others.has(name)).join(', ')) || 'none';
  return `expected ${wanted.length} names, got ${got.length}; missing: ${without(wanted, new Set(got))}; extra: ${without(got, new Set(wanted))}`;
}

/** Makes the same calls through the reference and through the adapter, and throws if their answers differ. */
class Comparison {
  constructor(
    private readonly reference: Adapter,
    readonly adapter: Adapter,
    readonly supports: Supports = {},
  ) {}

  async askReference(call: string, ...args: Value[]): Promise<Value> {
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
      throw new ReferenceReadError(`the reference cannot read it: ${formatValue(expected.message)}`);
    if (call === 'gd_field_list' && !actual.error)
      throw new Mismatch(describeNameDifference(expected.result, actual.result));
    const [wanted, got] = [expected, actual].map(({ result }) => Buffer.from(tagged(result, 'bytes') ?? '', 'hex'));
    const sample = expected.error === actual.error && firstDifference(wanted, got, args.at(-1), firstSample);
    throw new Mismatch(
      sample || `${call}: expected ${difference.expected.slice(0, 200)}, got ${difference.actual.slice(0, 200)}`,
    );
  }
}

/** Gives the number of samples compared. */
async function compareVector(comparison: Comparison, field: Value): Promise<number> {
  const type = await comparison.askReference('gd_native_type', field);
  if (type === gd.GD_UNKNOWN)
    throw new ReferenceReadError(
      `the reference cannot read it: ${formatValue(await comparison.askReference('gd_error_string'))}`,
    );
  const perFrame = Math.max((await comparison.askReference('gd_spf', field)) as number, 1);
  const eof = (await comparison.askReference('gd_eof', field)) as number;
  // A field made from INDEX alone has no end.
  const end = eof >= 0 ? eof : ((await comparison.askReference('gd_nframes')) as number) * perFrame;
  // Reads start on a frame, because where inputs differ in rate, GetData's result depends on where a read starts.
  const chunk = Math.ceil(CHUNK_SAMPLES / perFrame) * perFrame;
  const start =
    Math.floor(Math.max((await comparison.askReference('gd_bof', field)) as number, 0) / perFrame) * perFrame;
  comparison.require(
    'dataTypes',
    TYPE_NAMES.find((name) => gd[`GD_${name}`] === type),
  );
  // The first read is of one frame, to check that the adapter returns no more than it is asked for. The last goes two
  // frames past the end, to check that the adapter stops there.
  const last = Math.max(Math.ceil(end / perFrame) * perFrame, start) + 2 * perFrame;
  for (let first = start; first < last;) {
    const count = first === start ? perFrame : Math.min(chunk, last - first);
    const { error, message } = await comparison.compare('gd_getdata', [field, 0, first, 0, count, type], first);
    if (error) throw new ReferenceReadError(`the reference cannot read it: ${formatValue(message)}`);
    first += count;
  }
  if (end <= start) throw new Unsupported('it has no samples');
  return end - start;
}

async function requireSupport(comparison: Comparison, field: Value, entryType: Value): Promise<void> {
  const nameOf = (value: Value, pattern: RegExp): string | undefined =>
    Object.entries(gd).flatMap(([name, known]) => (known === value && pattern.exec(name)?.[1]) || [])[0];
  comparison.require('fieldTypes', nameOf(entryType, /^GD_(?!INDEX)(\w+)_ENTRY$/));
  if (entryType !== gd.GD_RAW_ENTRY) return;
  const encoding = nameOf(
    await comparison.askReference('gd_encoding', await comparison.askReference('gd_fragment_index', field)),
    /^GD_(\w+)_ENCODED$/,
  )?.toLowerCase();
  comparison.require('encodings', encoding);
}

async function compareField(comparison: Comparison, field: Value): Promise<number> {
  const entryType = await comparison.askReference('gd_entry_type', field);
  await requireSupport(comparison, field, entryType);
  if (entryType === gd.GD_STRING_ENTRY) await comparison.compare('gd_get_string', [field]);
  else if (entryType === gd.GD_SARRAY_ENTRY) await comparison.compare('gd_get_sarray', [field]);
  else if (entryType === gd.GD_CONST_ENTRY)
    await comparison.compare('gd_get_constant', [field, await comparison.askReference('gd_native_type', field)]);
  else if (entryType === gd.GD_CARRAY_ENTRY)
    await comparison.compare('gd_get_carray', [field, await comparison.askReference('gd_native_type', field)]);
  else return compareVector(comparison, field);
  return 0;
}

/**
 * Reads every field of your own dirfile through GetData and through an adapter, and compares the two. It writes
 * nothing.
 * @param dirfile The dirfile's directory.
 * @returns A result for each field, and one for each failure of the dirfile as a whole. It rejects if either side
 *   cannot open the dirfile, or if the adapter fails the handshake.
 */
export async function compareDirfile(dirfile: string, options: CompareOptions): Promise<FieldResult[]> {
  const reference = new ReferenceAdapter();
  const connection = new Connection(options.adapter, options);
  const open = { call: 'gd_open', handle: 'D', args: [path.resolve(dirfile), gd.GD_RDONLY] };

  async function connect(): Promise<Comparison> {
    const { adapter, greeting } = await connection.open();
    const opened = await ask(adapter, open);
    if (opened.error)
      throw new AdapterError(
        `the adapter cannot open ${dirfile}, which the reference opens: ${formatAnswer(opened, null).replace(/^0 with /, '')}`,
      );
    return new Comparison(reference, adapter, greeting.supports);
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
    let comparison: Comparison | undefined;
    let samples = 0;

    async function attempt(field: string, work: (comparison: Comparison) => Promise<unknown>): Promise<FieldResult> {
      comparison ??= await connect();
      try {
        await work(comparison);
        return { field, status: 'passed' };
      } catch (problem) {
        if (problem instanceof AdapterError) comparison = void (await connection.drop());
        // GetData does not lower its recursion depth after such a failure, and at a depth of 32 every read would fail.
        if (problem instanceof ReferenceReadError) reference.resetRecursion('D');
        return {
          field,
          status: problem instanceof Unsupported ? 'skipped' : 'failed',
          reason: (problem as Error).message,
        };
      }
    }

    const overall = [
      await attempt('(frame count)', (current) => current.compare('gd_nframes', [])),
      await attempt('(field names)', (current) => current.compare('gd_field_list', [])),
    ];
    for (const name of fields) {
      const result = await attempt(typeof name === 'string' ? name : formatValue(name), async (current) => {
        const compared = await compareField(current, name);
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
