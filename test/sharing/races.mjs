// `npm run test:races`: plays rounds of the race sweep, and fails if any finds a fault.
// SEED sets the first round's seed, which each further round raises by one. RACE_ROUNDS sets the number of rounds.
import { playRound } from './race-round.mjs';

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.RACE_ROUNDS ?? 14);

const totals = {};
for (let seed = SEED; seed < SEED + ROUNDS; seed++) {
  try {
    for (const [what, count] of Object.entries(await playRound(seed))) totals[what] = (totals[what] ?? 0) + count;
    console.log(`The round with seed ${seed} passed.`);
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
for (const what of Object.keys(totals).sort()) console.log(String(totals[what]).padStart(7), what);
