// Turns the rules into case files: records native GetData's answers, and tags those that cannot be right.
import fs from 'node:fs';
import * as gd from 'getdata-wasm/c';
import { parseCases } from '../../src/conformance/cases.ts';
import { judge, withoutRandomName } from '../../src/conformance/judge.ts';
import { formatCase } from '../../src/conformance/printing.ts';
import { isInspection, isOpening, isQuestion, seesTraces } from '../../src/conformance/requirements.ts';
import { withOracle } from '../support/oracle.mjs';
import { failsAt, levelled } from './levelling.mjs';
import { verdictsOn } from './modelled.mjs';
import { OPEN, REOPEN, specOf } from './rules/steps.mjs';
import { tagOf, TOPICS } from './rules/topics.mjs';

const UNSOUND = new Set(fs.readFileSync(new URL('rules/unsound.txt', import.meta.url), 'utf8').split('\n'));

/** An xz encoder takes a quarter of a second to set up, so only some of the cases that need one are kept. */
const isTooSlow = ({ name }) =>
  /lzma/.test(name) &&
  !/at the end|over the start|past a gap|long field|backwards and|INT16$|none|yet|damaged|knows|be read/.test(name);

const stepsOf = (nested) => parseCases(`== rule\n${[nested].flat(Infinity).join('\n')}`, 'rule')[0].steps;

const isDiskFaulty = (steps) => (steps.findLast(({ verb }) => /^(limit|fail)$/.test(verb))?.args[0] ?? null) !== null;

const answered = (steps) =>
  withOracle(async (workspace, oracle) => {
    const done = [];
    for (const step of steps) {
      const expected = await workspace.perform(step, oracle);
      if (expected.error === gd.GD_E_IO) expected.message = withoutRandomName(expected.message);
      done.push({ ...step, expected });
    }
    return done;
  });

const differ = (one, other) => judge(one, one.expected, other.expected, false) !== undefined;
const isStable = (step) => isQuestion(step) && !seesTraces(step) && step.verb !== 'gd_desync';

const isLook = (step) => isQuestion(step) || isInspection(step);
const isStrictLook = ({ verb }) => verb === 'exact' || verb === 'mode';
const changesNothing = (step) =>
  isLook(step) ||
  isStrictLook(step) ||
  step.expected.error ||
  (/^gd_(open|close)$/.test(step.verb) && !/GD_TRUNC/.test(step.source));

/** A discard that ends a case does not hide the edit before it. */
function afterLastEdit(steps) {
  const kept = steps.at(-1)?.verb === 'gd_discard' ? steps.slice(0, -1) : steps;
  return kept.slice(kept.findLastIndex((step) => !changesNothing(step)) + 1);
}

/** A close, a reopen or a refused call must not change the answer to a question. */
function contradictions(steps) {
  const seen = new Map();
  return steps.flatMap((step) => {
    if (!changesNothing(step)) seen.clear();
    if (!isStable(step)) return [];
    const earlier = seen.get(step.source) ?? step;
    seen.set(step.source, earlier);
    if (!differ(earlier, step)) return [];
    return steps.indexOf(earlier) < steps.findLastIndex((other) => other.expected.error && !isLook(other))
      ? [step]
      : [earlier, step];
  });
}

/** A read or a write leaves its field's I/O pointer after the last sample that it moved. */
function strayPointers(steps) {
  let [field, pointer] = [undefined, NaN];
  return steps.filter(({ verb, args: [code, frame, sample, , , type], expected: { result, error } }) => {
    if (code !== field) [field, pointer] = [code, NaN];
    const isStray = verb === 'gd_tell' && pointer >= 0 && result !== pointer;
    const moved = result?.bytes === undefined ? (result?.length ?? result) : result.bytes.length / 2 / gd.GD_SIZE(type);
    const start = { [gd.GD_HERE]: pointer, 0: sample }[frame];
    if (error || !/^gd_(tell|seek|getdata|putdata)$/.test(verb)) pointer = NaN;
    else if (/tell|seek/.test(verb)) pointer = result;
    else pointer = moved > 0 ? start + moved : NaN;
    return isStray;
  });
}

/** A call that fails is one error, however much is wrong with it. */
function miscounts(steps) {
  let failures = 0;
  return steps.filter((step) => {
    const { result, error } = step.expected;
    const isWrong = step.verb === 'gd_error_count' && result !== failures;
    if (isOpening(step) || step.verb === 'gd_error_count') failures = 0;
    if (error && !step.verb.startsWith('gd_error')) failures++;
    return isWrong;
  });
}

const outcomeLooks = (steps) =>
  afterLastEdit(steps).filter((step) => isStable(step) && !/^gd_(encoding|endianness)$/.test(step.verb));

/** Once it is edited, the dirfile must answer as the one that the rule wrote by itself. */
async function departures(steps, outcome) {
  const look = outcomeLooks(steps);
  const meant = (await answered([...stepsOf([outcome, OPEN]), ...look])).slice(-look.length);
  return look.filter((step, at) => differ(step, meant[at]));
}

const isListing = ({ verb }) =>
  /_list|^gd_(m?(constants|carrays|strings|sarrays)|n\w*(fields|vectors|entries)\w*|n?aliases)$/.test(verb);

/** GetData remembers lists, and forgets them after only some edits. A case that ends with one is tried again, reopened. */
async function staleLists(steps) {
  const lastEdit = steps.findLastIndex((step) => !changesNothing(step));
  const ending = steps.slice(lastEdit + 1);
  const lists = ending.filter(isListing);
  if (lists.length === 0 || !steps[lastEdit]?.verb.startsWith('gd_') || ending.some(isOpening)) return [];
  const again = (await answered([...steps, ...stepsOf(REOPEN), ...lists])).slice(steps.length);
  const fresh = again.slice(-lists.length);
  return again[0].expected.error || again[1].expected.error ? [] : lists.filter((step, at) => differ(step, fresh[at]));
}

/** "Bad address" means that GetData gave the system a pointer to nothing. */
export const isInternalError = ({ expected }) =>
  expected.error === gd.GD_E_INTERNAL_ERROR || String(expected.message).endsWith(': Bad address');

/** Some calls refuse a representation suffix on a code that the same case reads. */
const isQuirk = (step, steps) =>
  isQuestion(step) &&
  step.expected.error === gd.GD_E_BAD_CODE &&
  /.\.[rimaz]$/.test(step.args[0]) &&
  steps.some(({ verb, args, expected }) => verb === 'gd_getdata' && args[0] === step.args[0] && !expected.error);

/** The call that sets a namespace answers with it, after those that the fragment inherits. */
const losesNamespace = ({ verb, args: [, space], expected: { result } }) =>
  verb === 'gd_fragment_namespace' && space && result !== null && !result.endsWith(space.replace(/^\.|\.$/g, ''));

const isReopening = (steps, at) =>
  isOpening(steps[at]) &&
  steps[at - 1]?.verb === 'gd_close' &&
  steps.slice(0, at).some(({ source }) => source.includes('RDWR'));

/** The looks that show a defect, and the reads that nothing specifies. */
async function doubts(steps, { outcome }) {
  const verdicts = await withOracle((workspace, oracle) => verdictsOn(steps, workspace, oracle));
  const judged = (verdict) => steps.filter((step) => verdicts.get(step) === verdict);
  const lost = steps.findIndex(
    (step, at) =>
      step.expected.error && (step.verb === 'gd_close' || isReopening(steps, at)) && !isDiskFaulty(steps.slice(0, at)),
  );
  const sound = lost < 0 ? steps : steps.slice(0, lost);
  const mistakes = outcome ? await departures(sound, outcome) : contradictions(sound);
  const wrong = new Set([
    ...mistakes,
    ...strayPointers(sound),
    ...miscounts(sound),
    ...(await staleLists(sound)),
    ...judged('defect'),
    ...sound.filter(isInternalError),
    ...steps.slice(sound.length),
  ]);
  // Samples past the end are whatever memory held, so they cannot be recorded.
  const overruns = judged('overrun');
  // The files that a faulty edit leaves prove nothing.
  const files =
    mistakes.length > 0 ? steps.filter((step) => (isLook(step) || isStrictLook(step)) && !isQuestion(step)) : [];
  return { wrong: steps.filter((step) => wrong.has(step)), open: [...judged('unspecified'), ...files], overruns };
}

const isRefusalOrSetUp = ({ verb, expected }) => expected.error || !/^gd_(?!open|close)/.test(verb);

/** A case without its doubtful looks, and a second that shows the first defect. */
async function casesOf(rule) {
  const { name, spec, refused, outcome } = rule;
  const all = await answered(stepsOf(rule.steps));
  // That GetData overlooks a fault in some calls is no rule for others.
  const steps = rule.onlyRefusals ? all.filter(isRefusalOrSetUp) : all;
  const tagged = (tag, kept = steps, title = name) => ({ name: title, spec, tags: tag ? [tag] : [], steps: kept });
  const fails = (step) =>
    step.expected.error && (refused || !(isLook(step) || /^gd_(open|close|dirfile_standards)$/.test(step.verb)));
  if (rule.isValid && steps.some(({ expected }) => expected.error)) return [tagged('defect')];
  if (rule.isDefect || steps.some((step) => losesNamespace(step) || (isInternalError(step) && !isLook(step))))
    return [tagged('defect')];
  if (refused ? !steps.some(fails) : outcome && steps.some(fails)) return [tagged('defect')];

  const { wrong, open, overruns } = await doubts(steps, rule);
  if (overruns.length > 0)
    return casesOf({
      ...rule,
      steps: [rule.steps].flat(Infinity).filter((text) => !overruns.some(({ source }) => source === text)),
    });
  if (!steps.some((step) => isLook(step) || step.expected.error || (step.verb.startsWith('gd_') && !isOpening(step))))
    return [];
  const sound = steps.filter((step) => !wrong.includes(step) && !open.includes(step));
  if (sound.length === steps.length) return [tagged()];
  if (steps.some(({ source }) => source.includes('GD_HERE')) || !afterLastEdit(sound).some(isLook))
    return [tagged(wrong.length ? 'defect' : 'undefined')];

  const cases = [tagged(undefined, await answered(sound))];
  const shown = steps.slice(0, steps.indexOf(wrong[0]) + 1);
  return wrong.length ? [...cases, tagged('defect', shown, `${name}, where GetData errs`)] : cases;
}

/** Equal for cases that take the same steps. */
export const keyOf = ({ steps }) => JSON.stringify(steps.map(({ verb, handle, args }) => [verb, handle, args]));

/** Moves each quirk to a case of its own, so that one difference from GetData fails one case. */
function withQuirksApart(item) {
  const quirks = item.tags.length > 0 ? [] : item.steps.filter((step) => isQuirk(step, item.steps));
  const own = quirks.map((quirk) => ({
    name: `${item.name}, where ${quirk.verb} refuses the suffix`,
    spec: specOf(quirk.verb),
    tags: ['quirk'],
    steps: [...item.steps.slice(0, item.steps.indexOf(quirk)).filter((step) => !isLook(step)), quirk],
  }));
  return [{ ...item, steps: item.steps.filter((step) => !quirks.includes(step)) }, ...own];
}

/** A case in which GetData fails a check that the Standard or a man page requires is tagged as a defect. */
async function withLevels(item) {
  const result = await levelled(item);
  const isOff = item.tags.includes('defect') || item.tags.includes('undefined');
  if (isOff || !result.steps.some((step) => failsAt(step, 'api'))) return result;
  return levelled({ ...item, tags: [...item.tags, 'defect'] });
}

/** The text of the cases of one rule file. */
export async function generated(topic, file) {
  const { default: rules } = await import(`./rules/${topic}/${file}.mjs`);
  const texts = [`# Made by npm run record from test/conformance/rules/${topic}/${file}.mjs. Do not edit.\n`];
  // Rules that start alike can meet the same defect before they differ, and many can meet the same quirk.
  const shown = new Set();
  const isFirst = (key) => !shown.has(key) && shown.add(key);
  const isNew = (item) =>
    item.tags.includes('quirk')
      ? isFirst(item.steps.at(-1).verb)
      : !item.tags.includes('defect') || isFirst(keyOf(item));
  for (const rule of rules()) {
    if (UNSOUND.has(rule.name) || (isTooSlow(rule) && !rule.onlyReads)) continue;
    try {
      if (rule.outcome && outcomeLooks(stepsOf(rule.steps)).length === 0)
        throw new Error('nothing after its last edit can be held against its outcome');
      for (const item of (await casesOf(rule)).flatMap(withQuirksApart).filter(isNew))
        texts.push(formatCase(await withLevels({ ...item, tags: [topic, rule.tag ?? tagOf(file), ...item.tags] })));
    } catch (error) {
      throw new Error(`${rule.name}: ${error.message}`, { cause: error });
    }
  }
  return texts.join('\n');
}

/** The text of a topic's case file. */
export async function generatedTopic(topic) {
  const texts = [];
  for (const file of TOPICS[topic]) texts.push(await generated(topic, file));
  return texts.join('\n');
}
