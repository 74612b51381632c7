import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { stopOracle } from '../support/oracle.mjs';
import { FULL_SWEEPS } from '../support/paths.mjs';
import { sequence } from './sequences.mjs';
import { verdictOn } from './verdict.mjs';

const numRuns = Number(process.env.SEQUENCES ?? (FULL_SWEEPS ? 400 : 60));
const seed = Number(process.env.SEED ?? 1);

afterAll(stopOracle);

test(
  `${numRuns} generated sequences give native's answers, texts and files`,
  { timeout: 120_000 + numRuns * 1000 },
  async () => {
    const verdicts = { identical: 0, nan: 0, undefined: 0 };
    const compare = async (steps) => void verdicts[await verdictOn(steps)]++;
    await fc.assert(fc.asyncProperty(sequence, compare), {
      numRuns,
      seed,
      endOnFailure: true,
      asyncReporter: async ({ failed, errorInstance, numRuns: run }) => {
        if (failed) throw new Error(`sequence ${run} of seed ${seed}:\n${errorInstance.message}`);
      },
    });
    console.log(verdicts);
    // The excuses must stay the exception, or the comparison would show little.
    expect(verdicts.identical).toBeGreaterThan(0.75 * numRuns);
  },
);
