// Compares sequences of calls on both builds, and tells a real difference from one that C leaves undefined.
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import * as gd from 'getdata-wasm/c';
import { ProcessAdapter } from '../../src/conformance/process-adapter.ts';
import { Hang, onOracle, onWasm, readable, transcript } from '../support/oracle.mjs';
import { ORACLE, ORACLE_ENV } from '../support/paths.mjs';

/** Whether two runs of floats differ only where both are NaN. */
export function differOnlyInNaNs(first, second, type) {
  if (
    !(type & (gd.GD_IEEE754 | gd.GD_COMPLEX)) ||
    first?.bytes === undefined ||
    first.bytes.length !== second?.bytes?.length
  )
    return false;
  const Type = type === gd.GD_FLOAT32 || type === gd.GD_COMPLEX64 ? Float32Array : Float64Array;
  const [a, b] = [first, second].map(({ bytes }) => new Type(Uint8Array.from(Buffer.from(bytes, 'hex')).buffer));
  return a.every((value, at) => Object.is(value, b[at]));
}

/** How many steps native GetData completes before it uses uninitialised, freed or foreign memory. */
export async function definedSteps(steps) {
  // With the usual margin, a read far beyond one block lands unnoticed in the next.
  const valgrind = new ProcessAdapter(
    ['valgrind', '--quiet', '--redzone-size=1024', '--error-exitcode=9', '--exit-on-first-error=yes', ...ORACLE],
    { env: ORACLE_ENV, timeout: 60_000 },
  );
  const { answers, failure } = await transcript(valgrind, steps);
  valgrind.stop();
  if (failure && !/status 9|ended by SIG|no answer within/.test(failure.message)) throw failure;
  return failure ? answers.length : Infinity;
}

function isNaNChoice({ verb, args }, native, ours) {
  const computed = verb === 'gd_getdata' && !/^(r\d|s0)(\.[riz])?$/.test(args[0]);
  return (
    computed &&
    isDeepStrictEqual({ ...native, result: 0 }, { ...ours, result: 0 }) &&
    differOnlyInNaNs(native.result, ours.result, args.at(-1))
  );
}

/**
 * 'identical'; 'nan' if only the sign or payload of a computed NaN differed; or 'undefined' if they
 * agreed up to a step in which native GetData crashed, hung or misused memory. Otherwise it throws.
 */
export async function verdictOn(allSteps, runOnWasm = onWasm) {
  const native = await onOracle(allSteps);
  // A damaged heap can also garble the oracle's next request; Valgrind must then find the damage.
  const crashed = /ended by SIG/.test(native.failure?.message);
  const hung = /no answer within/.test(native.failure?.message);
  if (native.failure && !crashed && !hung && (await definedSteps(allSteps)) > native.answers.length)
    throw native.failure;
  const steps = allSteps.slice(0, native.answers.length);
  // The step that crashed native GetData has no answer to compare, but in WASM it must at least end.
  const ours = await runOnWasm(crashed ? allSteps.slice(0, steps.length + 1) : steps);
  if (ours.failure instanceof Hang && !hung)
    throw new Error(`WASM hung after ${ours.answers.length} steps: ${ours.failure.message}`);

  const differing = steps.map((_, at) => at).filter((at) => !isDeepStrictEqual(native.answers[at], ours.answers[at]));
  const first = differing.find(
    (at) => !ours.answers[at] || !isNaNChoice(steps[at], native.answers[at], ours.answers[at]),
  );
  if (first === undefined && native.failure) return 'undefined';
  if (first === undefined && isDeepStrictEqual(native.files, ours.files))
    return differing.length > 0 ? 'nan' : 'identical';
  if ((await definedSteps(allSteps)) <= (first ?? steps.length)) return 'undefined';

  const until = first === undefined ? steps.length : first + 1;
  const history = readable(steps.slice(0, until), native.answers.slice(0, until)).join('\n');
  const format = steps
    .filter(({ verb }) => verb === 'write')
    .map(({ args }) => args[1])
    .join('--\n');
  const unlike = (files, others) =>
    JSON.stringify(files?.filter((file) => !others?.some((other) => isDeepStrictEqual(file, other))));
  const ending =
    first === undefined
      ? `files, native: ${unlike(native.files, ours.files)}\nfiles, WASM: ${unlike(ours.files, native.files)} ${ours.failure ?? ''}`
      : `WASM: ${ours.answers[first] ? readable([steps[first]], [ours.answers[first]]) : ours.failure}`;
  throw new Error(`${format}\n${history}\n${ending}`);
}

/** Counts the verdicts on generated sequences. An error names the sequence and the seed that reproduce it. */
export async function compareSequences(sequence, { numRuns, seed, runOnWasm }) {
  const verdicts = { identical: 0, nan: 0, undefined: 0 };
  const compare = async (steps) => void verdicts[await verdictOn(steps, runOnWasm)]++;
  await fc.assert(fc.asyncProperty(sequence, compare), {
    numRuns,
    seed,
    endOnFailure: true,
    asyncReporter: async ({ failed, errorInstance, numRuns: run }) => {
      if (failed) throw new Error(`sequence ${run} of seed ${seed}:\n${errorInstance.message}`);
    },
  });
  return verdicts;
}
