import path from 'node:path';
import * as gd from '../c/constants.js';
import type { Level } from './cases.js';
import { Comparison, type Sources } from './comparison.js';
import { type AdapterSource, Connection } from './connection.js';
import { DirfileAdapter } from './dirfile-adapter.js';
import { labelOf } from './features.js';
import { featuresOfFormat, type FieldTree, FieldTrees, isSingleScalar, ReferenceReadError } from './field-tree.js';
import { formatAnswer } from './judge.js';
import { checkLevel } from './levels.js';
import { formatValue } from './notation.js';
import type { ProcessOptions } from './process-adapter.js';
import { AdapterError, type Answer, ask, Unsupported, type Value } from './protocol.js';
import { ReferenceAdapter } from './reference-adapter.js';
import { typeNameOf } from './samples.js';
import { checkUlps } from './tolerance.js';

/** How one field compared in {@link compareDirfile}. */
export interface FieldResult {
  /** The field's name. A failure of the whole dirfile is called `(frame count)`, `(field names)` or `(samples)`. */
  field: string;
  /**
   * A field is skipped if the adapter does not support it, if GetData cannot read it, if it has no samples, or if it
   * differs where the level lets a single-precision scalar be rounded.
   */
  status: 'passed' | 'failed' | 'skipped';
  /** The first difference, or why the field was skipped. */
  reason?: string;
  /** The largest floating-point error of a field that passed, in units in the last place, if there was any. */
  ulps?: number;
}

/** The options of {@link compareDirfile}. */
export interface CompareOptions extends ProcessOptions {
  /** The implementation to test. */
  adapter: AdapterSource;
  /**
   * Below `'getdata'`, which is the default, the right answers are those of `Dirfile`, and a sample to which that level
   * gives no value may have any.
   */
  level?: Level;
  /** How far a floating-point number may be from the expected one, in units in the last place. Default: 0. */
  ulps?: number;
  /** Chooses where the short reads of each field lie. Default: 1. */
  seed?: number;
  /** Called after each field, with the number of fields that are done and the number in all. */
  onResult?(result: FieldResult, done: number, total: number): void;
}

const SCALAR_CALLS: Record<number, string> = {
  [gd.GD_STRING_ENTRY]: 'gd_get_string',
  [gd.GD_SARRAY_ENTRY]: 'gd_get_sarray',
  [gd.GD_CONST_ENTRY]: 'gd_get_constant',
  [gd.GD_CARRAY_ENTRY]: 'gd_get_carray',
};

/** Gives the number of samples compared. */
async function compareField(comparison: Comparison, field: FieldTree, level: Level, seed: number): Promise<number> {
  // GetData holds such a scalar as a double, and the Standard lets a reader round it.
  const type = level !== 'getdata' && isSingleScalar(field.entry) ? field.entry.const_type : field.type;
  const typeName = typeNameOf(type);
  comparison.require(...field.features);
  if (typeName) comparison.require({ kind: 'dataTypes', name: typeName });
  const call = SCALAR_CALLS[field.entry.field_type as number];
  if (!call) return comparison.unlessDamaged(field, () => comparison.compareVector(field, seed));
  await comparison.compare(call, typeName ? [field.code, type] : [field.code]);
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
  const { level = 'getdata', ulps = 0, seed = 1 } = options;
  checkLevel(level);
  checkUlps(ulps);
  const [reference, corrected] = [new ReferenceAdapter(), new DirfileAdapter()];
  const connection = new Connection(options.adapter, options);
  const open = { call: 'gd_open', handle: 'D', args: [path.resolve(dirfile), gd.GD_RDONLY] };
  const askReference = (call: string, ...args: Value[]): Promise<Answer> => ask(reference, { call, handle: 'D', args });
  const trees = new FieldTrees(askReference);
  let correctedOpen: Answer | undefined;
  const sources: Sources = {
    reference,
    corrected() {
      correctedOpen ??= corrected.send(open) as Answer;
      return corrected;
    },
  };

  /** GetData does not lower its recursion depth after a failed read, and at a depth of 32 every read would fail. */
  function recover(problem: unknown): undefined {
    if (!(problem instanceof ReferenceReadError)) throw problem;
    reference.resetRecursion('D');
  }

  async function connect(): Promise<Comparison> {
    const { adapter, greeting } = await connection.open();
    const comparison = new Comparison(sources, adapter, greeting.supports ?? {}, { level, ulps, strict: false });
    const opened = await ask(adapter, open);
    if (!opened.error) return comparison;
    const missing = comparison.missingOf(featuresOfFormat(path.join(dirfile, 'format')));
    const hint = missing ? `. The format uses ${labelOf(missing)}, which the adapter does not declare` : '';
    const refusal = formatAnswer(opened, null, level === 'standard' || greeting.supports?.anyErrorCode);
    throw new AdapterError(
      `the adapter cannot open ${dirfile}, which the reference opens: ${refusal.replace(/^.*? with /, '')}${hint}`,
    );
  }

  const namesWith = async (type: number, flags: number): Promise<Value[]> =>
    (await askReference('gd_match_entries', null, gd.GD_ALL_FRAGMENTS, type, flags)).result as Value[];

  /** A list may have or lack what the adapter does not support, and at `standard` what only the API says to list. */
  async function optionalNames(current: Comparison, fields: Value[]): Promise<Value[]> {
    const plain = new Set((await namesWith(gd.GD_ALL_ENTRIES, gd.GD_ENTRIES_NOALIAS)).map((name) => formatValue(name)));
    // An alias whose target is missing is in no list but that of the aliases.
    const optional = level === 'standard' ? await namesWith(gd.GD_ALIAS_ENTRIES, gd.GD_ENTRIES_HIDDEN) : [];
    for (const name of fields) {
      const features = (await trees.of(name).catch(recover))?.features ?? [];
      const isPlain = plain.has(formatValue(name)) && !formatValue(name).includes('/');
      if (current.missingOf(features) || (level === 'standard' && !isPlain)) optional.push(name);
    }
    return optional;
  }

  async function compareFrames(current: Comparison): Promise<void> {
    const { result: name } = await askReference('gd_reference', null);
    if (name === null) return current.compare('gd_nframes', []);
    const field = await trees.of(name);
    current.require(...field.features);
    await current.unlessDamaged(field, () => current.compare('gd_nframes', []));
  }

  try {
    const { error, message } = await ask(reference, open);
    if (error) throw new Error(`the reference cannot open ${dirfile}: ${formatValue(message)}`);
    if (level !== 'getdata' && sources.corrected() && correctedOpen?.error)
      throw new Error(`the reference cannot open ${dirfile}: ${formatValue(correctedOpen.message)}`);
    const fields = await namesWith(gd.GD_ALL_ENTRIES, gd.GD_ENTRIES_HIDDEN);
    const results: FieldResult[] = [];
    let comparison: Comparison | undefined;
    let samples = 0;

    async function attempt(field: string, work: (comparison: Comparison) => Promise<unknown>): Promise<FieldResult> {
      comparison ??= await connect();
      comparison.ulps = 0;
      try {
        await work(comparison);
        return { field, status: 'passed', ...(comparison.ulps > 0 && { ulps: comparison.ulps }) };
      } catch (problem) {
        if (problem instanceof AdapterError) comparison = void (await connection.drop());
        if (problem instanceof ReferenceReadError) recover(problem);
        return {
          field,
          status: problem instanceof Unsupported ? 'skipped' : 'failed',
          reason: (problem as Error).message,
        };
      }
    }

    const overall = [
      await attempt('(frame count)', compareFrames),
      await attempt('(field names)', async (current) => current.compareNames(await optionalNames(current, fields))),
    ];
    for (const name of fields) {
      const result = await attempt(typeof name === 'string' ? name : formatValue(name), async (current) => {
        const compared = await compareField(current, await trees.of(name), level, seed);
        if (name !== 'INDEX') samples += compared;
      });
      results.push(result);
      options.onResult?.(result, results.length, fields.length);
    }
    results.push(...overall.filter(({ status }) => status === 'failed'));
    // A dirfile that holds only scalars has no sample to ask for, beside those of INDEX.
    const areScalarsEnough =
      level !== 'getdata' &&
      (await namesWith(gd.GD_SCALAR_ENTRIES, gd.GD_ENTRIES_HIDDEN)).length === fields.length - 1 &&
      results.some(({ field, status }) => field !== 'INDEX' && status === 'passed');
    if (samples === 0 && !areScalarsEnough && !results.some(({ status }) => status === 'failed'))
      results.push({ field: '(samples)', status: 'failed', reason: 'no sample was compared' });
    return results;
  } finally {
    reference.stop();
    corrected.stop();
    await connection.drop();
  }
}
