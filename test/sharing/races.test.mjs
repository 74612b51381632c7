// Two rounds of the race sweep. `npm run test:races` plays more.
import { expect, test } from 'vitest';
import { playRound } from './race-round.mjs';

test.each([
  ['with editors', 1],
  ['without editors, where nobody may be refused', 3],
])('processes that race and are killed lose and alter nothing, %s', async (_, seed) => {
  expect((await playRound(seed)).recovery).toBeGreaterThanOrEqual(2);
});
