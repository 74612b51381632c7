import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { ReferenceAdapter } from '../../src/conformance/reference-adapter.ts';
import { step, stopOracle, transcript, withWatchdog } from '../support/oracle.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { sequence } from './sequences.mjs';
import { compareSequences } from './verdict.mjs';

const numRuns = Number(process.env.SEQUENCES ?? (FULL_SWEEPS ? 400 : 60));
const seed = Number(process.env.SEED ?? 1);

afterAll(stopOracle);

test(
  `${numRuns} generated sequences give native's answers, texts and files`,
  { timeout: 300_000 + numRuns * 2000 },
  async () => {
    const verdicts = await compareSequences(sequence, { numRuns, seed });
    console.log(verdicts);
    // The excuses must stay the exception, or the comparison would show little.
    expect(verdicts.identical).toBeGreaterThan(0.75 * numRuns);
  },
);

/** (module (func (export "f") (loop (br 0)))) */
const ENDLESS_LOOP = Buffer.from('0061736d0100000001040160000003020100070501016600000a0901070003400c000b0b', 'hex');

test('the watchdog stops a loop in WASM, and names the call and the sequence', async () => {
  const { instance } = await WebAssembly.instantiate(ENDLESS_LOOP);
  const [reference, looping] = [new ReferenceAdapter(), withWatchdog({ send: instance.exports.f }, 100)];
  let discards = 0;
  const adapter = {
    send: (request) => (request.call === 'gd_discard' && ++discards === 3 ? looping : reference).send(request),
  };
  const steps = [step('write', 'd/format', ''), step('gd_open', '$DIR/d', 0), step('gd_discard')];
  await expect(
    compareSequences(fc.constant(steps), { numRuns: 5, seed: 7, runOnWasm: (all) => transcript(adapter, all) }),
  ).rejects.toThrow('sequence 3 of seed 7:\nWASM hung after 2 steps: gd_discard did not return within 0.1 s');
  reference.stop();
});
