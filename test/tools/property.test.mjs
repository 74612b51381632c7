// Generated dirfiles are damaged, verified and repaired. SEED picks other ones, and FULL_SWEEPS more of them.
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Dirfile } from 'getdata-wasm';
import { diff, repair, verify } from 'getdata-wasm/tools';
import { afterAll, expect, test } from 'vitest';
import { folderWith, snapshot } from '../support/files.mjs';
import { doublesOnOracle, stopOracle } from '../support/oracle.mjs';
import { randomFrom } from '../support/random.mjs';
import { DAMAGES, writeRough } from '../support/rough-dirfiles.mjs';
import { ENCODINGS } from '../support/values.mjs';

const SEED = Number(process.env.SEED ?? 1);
const ROUNDS = Number(process.env.ROUNDS ?? (process.env.FULL_SWEEPS ? 40 : 4));
const WITH_CHECKSUMS = ['gzip', 'bzip2', 'lzma', 'flac'];

afterAll(stopOracle);

/** The samples, or `undefined` if the read is refused. */
function tryRead(folder, field, range) {
  const dirfile = Dirfile.open(folder, { onSyntaxError: () => 'ignore' });
  try {
    return dirfile.read(field, range);
  } catch (error) {
    expect(error.name).toBe('GetDataError');
    return undefined;
  } finally {
    dirfile.close();
  }
}

async function playRound(encoding, round) {
  const [random, root] = [randomFrom(SEED * 1000 + round), folderWith()];
  const [folder, twin, checksums] = ['run', 'twin', 'sums'].map((name) => path.join(root, name));
  const frames = random.pick([20, 300, 9000]);
  const raws = writeRough(folder, random, { encoding, frames });
  expect(await verify(folder, { writeChecksums: checksums })).toMatchObject({ problems: [], notes: [] });
  fs.cpSync(folder, twin, { recursive: true });

  const kinds = [...Object.keys(DAMAGES), 'torn'];
  const [kind, { name, file, samples }] = [kinds[round % kinds.length], random.pick(raws)];
  if (kind === 'torn')
    fs.appendFileSync(path.join(folder, 'format'), 'late RAW INT16 1'.slice(0, random.between(1, 14)));
  else DAMAGES[kind](file, random);
  // One more sample than was written, so that a file which has grown shows too.
  const found = tryRead(folder, name, { samples: samples.length + 1 });
  const isChanged = !isDeepStrictEqual(found, samples);
  const hasChecksum = WITH_CHECKSUMS.includes(encoding);
  if (hasChecksum) expect([undefined, samples]).toContainEqual(tryRead(folder, name, { samples: samples.length }));

  const [plain, checked] = [await verify(folder), await verify(folder, { checksums })];
  const concerned = ({ problems }) => [...new Set(problems.map(({ field, kind }) => field ?? kind))];
  if (kind === 'torn') expect(concerned(plain)).toEqual(['format']);
  else if (isChanged) expect(concerned(checked)).toEqual([name]);
  if (kind !== 'torn' && (found === undefined || (isChanged && hasChecksum))) expect(concerned(plain)).toEqual([name]);
  if (!isChanged && hasChecksum && kind === 'flip') expect(checked.problems).toEqual([]);
  if (kind !== 'torn' && !(kind === 'flip' && encoding === 'sie'))
    expect((await diff(folder, twin)).differences.map(({ field }) => field)).toEqual(isChanged ? [name] : []);

  const before = snapshot(folder);
  const planned = await repair(folder, { dryRun: true });
  expect(snapshot(folder)).toEqual(before);
  const { changes, problems, folder: kept } = await repair(folder);
  expect(changes).toEqual(planned.changes);
  expect((await verify(folder)).problems).toEqual(problems);
  if (kind === 'torn') expect((await verify(folder, { checksums })).problems).toEqual([]);
  const [after, originals] = [snapshot(folder), kept ? snapshot(kept) : {}];
  for (const [own, bytes] of Object.entries(before))
    expect(after[own] === bytes || originals[own] === bytes, own).toBe(true);
  // Without a checksum, a flipped bit is part of whatever start is saved.
  for (const { field, samples: count } of hasChecksum || kind !== 'flip'
    ? changes.filter((change) => change.field)
    : []) {
    const raw = raws.find((item) => item.name === field);
    const read = count > 0 ? (await doublesOnOracle(folder, [field], { firstFrame: 0, frames }))[0] : Float64Array.of();
    expect(read).toEqual(Float64Array.from(raw.samples.subarray(0, count)));
  }
  return changes.length;
}

test.each(ENCODINGS)('damage to %s is found, never returned, and repaired to a true start', async (encoding) => {
  let changes = 0;
  for (let round = 0; round < ROUNDS; round++) {
    changes += await playRound(encoding, round).catch((error) => {
      error.message = `SEED=${SEED}, round ${round}: ${error.message}`;
      throw error;
    });
  }
  expect(changes).toBeGreaterThan(0);
});
