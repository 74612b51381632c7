// npm run test:mutants [-- --seed N --count N --lines]: measures the conformance cases. docs/manual/conformance.md has the method.
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { loadCases, runConformance } from 'getdata-wasm/conformance';
import { ORACLE_ENV } from '../support/paths.mjs';
import { randomFrom } from '../support/random.mjs';
import { allChanges, applied, nameOf } from './changes.mjs';
import { EXCUSES } from './excuses.mjs';
import { FILES, Scratch, sourceOf } from './scratch.mjs';

const [LEAST_CAUGHT, LEAST_COVERED] = [90, 80];
const { values: options } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '200' },
    lines: { type: 'boolean' },
  },
});

const cases = loadCases().filter(({ tags }) => !tags.includes('defect') && !tags.includes('undefined'));
const percent = (part, whole) => Math.floor((1000 * part) / whole) / 10;
const scratch = new Scratch();
process.env.TMPDIR = scratch.playground;
const env = { ...ORACLE_ENV, TMPDIR: scratch.playground };

/** Error texts and the layout of a written format are compared only on request. */
const NEEDS_STRICT = 'is caught only with --strict';

class Caught extends Error {}

/** The name of the first case that fails. */
async function firstFailure(adapter, chosen, strict = true) {
  const onResult = ({ status, name }) => {
    if (status === 'failed') throw new Caught(name);
  };
  try {
    await runConformance({ adapter, cases: chosen, strict, env, timeout: 5000, onResult });
  } catch (error) {
    if (!(error instanceof Caught)) throw error;
    return error.message;
  }
}

/** For each file, how often each line runs. */
async function measureCoverage() {
  const objects = [];
  for (const file of FILES) objects.push(await scratch.compile(file, sourceOf(file), '-O0', '--coverage'));
  const program = await scratch.link(objects, '--coverage');
  // The runner kills an adapter, but gcov writes its counts only at an ordinary exit.
  const ended = path.join(scratch.folder, 'ended');
  const failure = await firstFailure(
    ['sh', '-c', 'setsid --wait sh -c \'"$0"; touch "$1"\' "$0" "$1"; true', program, ended],
    cases,
  );
  while (!fs.existsSync(ended)) await setTimeout(50);
  if (failure) throw new Error(`unchanged GetData fails the case "${failure}"`);
  const counts = new Map();
  for (const [at, file] of FILES.entries()) counts.set(file, await scratch.counts(objects[at]));
  return counts;
}

const originals = new Map();
async function isSameCode(file, object) {
  if (!originals.has(file)) originals.set(file, scratch.compile(file, sourceOf(file), '-O1'));
  return fs.readFileSync(await originals.get(file)).equals(fs.readFileSync(object));
}

/** Memory, file sizes and descriptors are bounded, as a change can make GetData ask for all of them. */
async function confined(object) {
  const program = await scratch.link([object], ...scratch.guards);
  return ['sh', '-c', 'ulimit -v 4000000; ulimit -f 200000; ulimit -n 256; exec "$0"', program];
}

/** Or else every change would seem to be caught. */
async function checkConfinement() {
  const failure = await firstFailure(await confined(await scratch.compile(FILES[0], sourceOf(FILES[0]), '-O1')), cases);
  if (failure) throw new Error(`unchanged GetData, when confined, fails the case "${failure}"`);
}

/** Cases that have caught a change run first, as they are likely to catch the next. */
const catchers = new Set();

async function verdictOn(change, counts) {
  const object = await scratch.compile(change.file, applied(sourceOf(change.file), change), '-O1');
  if (!object) return 'does not compile';
  if (await isSameCode(change.file, object)) return 'compiles to the same code';
  if (counts.get(change.file).get(change.line) === 0) return 'never runs';
  const adapter = await confined(object);
  const order = [...cases.filter(({ name }) => catchers.has(name)), ...shuffled];
  const strictCatcher = await firstFailure(adapter, order);
  const rest = order.slice(order.findIndex(({ name }) => name === strictCatcher));
  const catcher = strictCatcher && (await firstFailure(adapter, rest, false));
  fs.rmSync(path.dirname(object), { recursive: true });
  if (catcher) catchers.add(catcher);
  if (catcher) return 'caught';
  return strictCatcher ? NEEDS_STRICT : 'survives';
}

function shuffle(items, random) {
  return items
    .map((item) => [random.fraction(), item])
    .sort(([one], [other]) => one - other)
    .map(([, item]) => item);
}
const shuffled = shuffle(cases, randomFrom(0));

async function tryChanges(counts) {
  const changes = shuffle(
    FILES.flatMap((file) => [...allChanges(file, sourceOf(file), counts.get(file))]),
    randomFrom(Number(options.seed)),
  );
  const tried = [];
  const isCounted = ({ verdict }) => !verdict?.includes('compile');
  async function work() {
    while (tried.filter(isCounted).length < Number(options.count)) {
      const change = changes[tried.length];
      tried.push(change);
      change.verdict = await verdictOn(change, counts);
      if (change.verdict.includes('caught') && EXCUSES.has(nameOf(change)))
        console.log(`${nameOf(change)} is caught, so its excuse is in doubt: ${EXCUSES.get(nameOf(change))}`);
      if (isCounted(change) && change.verdict !== 'caught') {
        const excuse = change.verdict !== NEEDS_STRICT && EXCUSES.get(nameOf(change));
        console.log(
          `${nameOf(change)} ${excuse ? `is left out: ${excuse}` : `${change.verdict}\n  - ${change.before.trim()}\n  + ${change.after.trim()}`}`,
        );
      }
    }
  }
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return tried.filter(isCounted);
}

try {
  await scratch.prepare();
  await checkConfinement();
  const counts = await measureCoverage();
  for (const [file, lines] of options.lines ? counts : []) {
    const source = sourceOf(file).split('\n');
    for (const [line, count] of lines) if (count === 0) console.log(`${file}:${line}: ${source[line - 1].trim()}`);
  }
  const lines = [...counts.values()].flatMap((ofFile) => [...ofFile.values()]);
  const covered = percent(lines.filter(Boolean).length, lines.length);
  console.log(`${cases.length} default cases reach ${covered} % of ${lines.length} lines.`);

  const tried = await tryChanges(counts);
  const caught = tried.filter(({ verdict }) => verdict === 'caught').length;
  const excused = tried.filter((change) => !change.verdict.includes('caught') && EXCUSES.has(nameOf(change))).length;
  const strictly = tried.filter(({ verdict }) => verdict === NEEDS_STRICT).length;
  const [score, strictScore] = [caught, caught + strictly].map((count) => percent(count, tried.length - excused));
  console.log(
    `Seed ${options.seed}: of ${tried.length} changes, ${caught} are caught and ${excused} left out: ${score} %.`,
  );
  console.log(`With --strict, ${strictly} more are caught: ${strictScore} %.`);
  process.exitCode = score < LEAST_CAUGHT || covered < LEAST_COVERED ? 1 : 0;
} finally {
  scratch.remove();
}
