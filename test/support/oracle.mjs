// Runs the same steps on native GetData and on getdata-wasm/c.
import { isDeepStrictEqual } from 'node:util';
import vm from 'node:vm';
import * as gd from 'getdata-wasm/c';
import { expect } from 'vitest';
import { parseCases } from '../../src/conformance/cases.ts';
import { formatAnswer, judge, sampleTypeOf } from '../../src/conformance/judge.ts';
import { ProcessAdapter } from '../../src/conformance/process-adapter.ts';
import { ReferenceAdapter } from '../../src/conformance/reference-adapter.ts';
import { Workspace } from '../../src/conformance/workspace.ts';
import { snapshot } from './files.mjs';
import { ORACLE, ORACLE_ENV } from './paths.mjs';
import { WAIT_LIMIT } from './waiting.mjs';

let oracle;

/** Steps as in a case file, or as `{ verb, handle, args }`. */
export const stepsOf = (script) =>
  typeof script === 'string'
    ? parseCases(`== script\n${script.replace(/^ +(?![ |])/gm, '')}`, 'script')[0].steps
    : script;

export const step = (verb, ...args) => ({ verb, handle: 'D', args });
export const hex = (view) => ({ bytes: Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('hex') });

/** Temporary names are random, and zlib names a file by its descriptor's number. */
const withoutChance = (text) => text.replace(/<fd:\d+>/, '<fd>').replace(/_[A-Za-z0-9]{6}\b/g, '_XXXXXX');

/** The answers, as far as the adapter lived; its failure, if any; and the files it left. */
export async function transcript(adapter, steps) {
  const workspace = new Workspace();
  const answers = [];
  try {
    for (const next of steps) {
      const answer = await workspace.perform(next, adapter);
      if (typeof answer.message === 'string') answer.message = withoutChance(answer.message);
      if (next.verb === 'files' && Array.isArray(answer.result))
        answer.result = answer.result.map(withoutChance).sort();
      answers.push(answer);
    }
    await adapter.send({ call: 'reset' });
    const files = Object.entries(snapshot(workspace.folder)).map(([name, bytes]) => [
      withoutChance(name),
      bytes.replace(/(Written on ).*? UTC/, '$1').replaceAll(workspace.folder, '$DIR'),
    ]);
    return { answers, files: files.sort() };
  } catch (failure) {
    return { answers, failure };
  } finally {
    workspace.remove();
  }
}

// Native GetData hangs on some random sequences, and each hang costs the whole timeout, so it is below WAIT_LIMIT.
const startOracle = () => new ProcessAdapter(ORACLE, { env: ORACLE_ENV, timeout: 30_000 });

/** An oracle for a whole file of tests. It starts at the first request, so that only the tests that use it need it. */
export function oracleOnDemand() {
  let started;
  return {
    send: (request) => (started ??= new ProcessAdapter(ORACLE, { env: ORACLE_ENV, timeout: WAIT_LIMIT })).send(request),
    stop: () => started?.stop(),
  };
}

export async function onOracle(script) {
  oracle ??= startOracle();
  const result = await transcript(oracle, stepsOf(script));
  if (result.failure) stopOracle();
  return result;
}

/** Gives `work` a new workspace and the oracle. */
export async function withOracle(work) {
  oracle ??= startOracle();
  const workspace = new Workspace();
  try {
    const result = await work(workspace, oracle);
    await oracle.send({ call: 'reset' });
    return result;
  } catch (error) {
    stopOracle();
    throw error;
  } finally {
    workspace.remove();
  }
}

/** What native GetData reads of each field in these frames, with no limit on an MPLEX's search. */
export async function doublesOnOracle(folder, fields, { firstFrame, frames }) {
  const reads = fields.map((field) => step('gd_getdata', field, firstFrame, 0, frames, 0, gd.GD_FLOAT64));
  const opening = [step('gd_open', folder, gd.GD_RDONLY), step('gd_mplex_lookback', gd.GD_LOOKBACK_ALL)];
  const { answers, failure } = await onOracle([...opening, ...reads]);
  expect([failure, answers.filter(({ error }) => error)]).toEqual([undefined, []]);
  return answers
    .slice(2)
    .map(({ result }) => new Float64Array(Uint8Array.from(Buffer.from(result.bytes, 'hex')).buffer));
}

export function stopOracle() {
  oracle?.stop();
  oracle = undefined;
}

/** A call into WASM was stopped because it did not return. */
export class Hang extends Error {}

/** In milliseconds. Native GetData gets 10 s for the same call, and the slowest call takes about one. */
const CALL_TIME_LIMIT = 60_000;

/**
 * Puts a time limit on each call of a synchronous adapter. No timer can fire while WASM loops on this thread, but
 * `vm` enforces its timeout from another thread.
 */
export function withWatchdog(adapter, timeout = CALL_TIME_LIMIT) {
  const [script, context] = [new vm.Script('call()'), vm.createContext()];
  return {
    send(request) {
      context.call = () => adapter.send(request);
      try {
        return script.runInContext(context, { timeout });
      } catch (error) {
        if (error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
        throw new Hang(`${request.call} did not return within ${timeout / 1000} s`);
      }
    },
  };
}

export const onWasm = (script) => transcript(withWatchdog(new ReferenceAdapter()), stepsOf(script));

const callOf = ({ source, verb, args }) => source ?? `${verb}(${JSON.stringify(args).slice(1, -1).slice(0, 200)})`;

export function readable(steps, answers) {
  return answers.map((answer, at) => `${callOf(steps[at])} => ${formatAnswer(answer, sampleTypeOf(steps[at]))}`);
}

/** Expects the same answers, error texts and files from both, and returns native's answers. */
export async function expectSameAsNative(script) {
  const steps = stepsOf(script);
  const [native, ours] = [await onOracle(steps), await onWasm(steps)];
  expect(native.failure, `native, after step ${native.answers.length}`).toBeUndefined();
  expect(ours.failure, `WASM, after step ${ours.answers.length}`).toBeUndefined();
  const differing = steps.map((_, at) => at).filter((at) => !isDeepStrictEqual(ours.answers[at], native.answers[at]));
  const explain = (at) => {
    const { firstDifference, expected, actual } = judge(steps[at], native.answers[at], ours.answers[at], true);
    return `step ${at}, ${callOf(steps[at])} after ${callOf(steps[at - 1] ?? steps[at])}: ${firstDifference ?? `expected ${expected.slice(0, 300)}, got ${actual.slice(0, 300)}`}`;
  };
  expect(differing.map(explain)).toEqual([]);
  expect(ours.files).toEqual(native.files);
  return native.answers;
}
