// Gives each check of a recorded case its level, and the Standard's answer where that is not GetData's.
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as gd from 'getdata-wasm/c';
import { errorName } from '../../src/c/codes.ts';
import { pageOf } from '../../src/conformance/api-rules.ts';
import { LEVELS } from '../../src/conformance/cases.ts';
import { hasAnswer } from '../../src/conformance/levels.ts';
import { EXTRAS } from '../../src/conformance/protocol.ts';
import { isClosing, isOpening, isQuestion, seesTraces, writes } from '../../src/conformance/requirements.ts';
import { STANDARD_RULES } from '../../src/conformance/standard-rules.ts';
import { assess } from '../../src/conformance/tolerance.ts';
import { Workspace } from '../../src/conformance/workspace.ts';
import { ROOT } from '../support/paths.mjs';
import { ANSWERS } from './model/answers.mjs';
import { ModelDirfile } from './model/dirfile.mjs';
import { Forbidden, Unsettled } from './model/tokens.mjs';

const MAN = path.join(ROOT, 'build/src/getdata/man');
const pages = new Map();

export function manPage(name) {
  if (!pages.has(name)) {
    const file = fs.readdirSync(MAN).find((other) => other.startsWith(`${name}.`));
    pages.set(name, fs.readFileSync(path.join(MAN, file), 'utf8'));
  }
  return pages.get(name);
}

const highest = (...levels) => LEVELS[Math.max(...levels.map((level) => LEVELS.indexOf(level)))];

/** Cases with these tags are about which of several faults is told, or about what is buffered or kept open. */
const OWN_CHOICES = ['defect', 'undefined', 'quirk', 'tallies', 'vanished', 'polling', 'descriptors', 'unsupported'];

/** The level of a check that the Standard does not settle. A man page promises an error only if it lists the code. */
function promisedLevel({ verb, args, expected: { error } }) {
  if (verb === 'files') return 'api';
  if (verb === 'bytes') return /\.\w+$/.test(args[0]) ? 'getdata' : 'api';
  if (!verb.startsWith('gd_') || verb === 'gd_error_string') return 'getdata';
  const isListed = () => new RegExp(`${errorName(error)}\\b`).test(manPage(pageOf(verb).page));
  return !error || verb === 'gd_error' || isListed() ? 'api' : 'getdata';
}

/** The rules that are most likely to be at fault come first. */
const COMMON_RULES = ['INCLUDE', 'end', 'INDEX', 'RAW', 'VERSION', 'ENCODING', 'lines'];
function chiefRules(notes) {
  const rank = (name) => (name === 'rates' ? -2 : COMMON_RULES.indexOf(name));
  const known = [...notes].filter((name) => STANDARD_RULES.has(name));
  return known.toSorted((one, other) => rank(one) - rank(other)).slice(0, 3);
}

/** Runs a part of the model, and gives its answer, the rule by which it refuses, or the level that it leaves it to. */
function attempt(work) {
  try {
    return { level: 'standard', ...work() };
  } catch (error) {
    if (error instanceof Forbidden) return { level: 'standard', refusal: error.rule };
    if (error instanceof Unsettled) return { level: error.level, isUnsettled: true };
    throw error;
  }
}

/** The members of a step that say what the model requires of it. */
function required(step, { level, refusal, result = 0, open = [], padding = [], count }, notes) {
  const { expected } = step;
  const error = isOpening(step) ? gd.GD_E_FORMAT : gd.GD_E_BAD_CODE;
  if (refusal) return { level, rules: [refusal], ...(!expected.error && { standard: { error } }) };
  const sorted = (value) => (step.verb === 'gd_field_list' ? value?.map(JSON.stringify).sort() : value);
  const standard = {
    ...((expected.error || !isDeepStrictEqual(sorted(result), sorted(expected.result))) && { result }),
    ...(open.length > 0 && { open }),
    ...(padding.length > 0 && { padding }),
    ...(count && { count }),
  };
  return { level, rules: chiefRules(notes), ...(Object.keys(standard).length > 0 && { standard }) };
}

/** Follows one case. Each handle has a model while the files are as it found them, and a least level for its checks. */
class Leveller {
  #handles = new Map();
  /** The least level of any check that the model does not settle. */
  #floor;
  /** Whether calls may have changed the files, which the model cannot follow. */
  #isEdited = false;

  constructor({ tags }, folder) {
    this.folder = folder;
    this.#floor = tags.some((tag) => OWN_CHOICES.includes(tag)) ? 'getdata' : 'api';
  }

  setUp({ verb }) {
    for (const handle of this.#handles.values()) handle.model = undefined;
    if (EXTRAS.includes(verb)) this.#isEdited = true;
    if (EXTRAS.includes(verb) && verb !== 'chdir') this.#floor = 'getdata';
  }

  check(step) {
    if (isOpening(step)) return this.#open(step);
    const handle = (step.verb.startsWith('gd_') && this.#handles.get(step.handle)) || { floor: 'api' };
    const { model } = handle;
    let level = highest(this.#floor, handle.floor, promisedLevel(step));
    if (model && Object.hasOwn(ANSWERS, step.verb)) {
      Object.assign(model, { notes: new Set(), hasSingles: false });
      const answer = attempt(() => ANSWERS[step.verb](model, step.args, step.expected));
      if (!answer.isUnsettled) return required(step, answer, model.notes);
      level = highest(level, answer.level);
    }
    if (seesTraces(step) && handle.hasGap) level = 'getdata';
    if (isQuestion(step)) handle.hasGap ||= level === 'getdata';
    else if (step.verb.startsWith('gd_')) {
      handle.model = undefined;
      // What follows from one of GetData's own choices is its choice too.
      if (!isClosing(step)) handle.floor = level;
      if (this.#isEdited) this.#floor = level;
    }
    return { level };
  }

  #open(step) {
    const [folder, flags] = step.args;
    const handle = { floor: highest(this.#floor, promisedLevel(step)) };
    this.#handles.set(step.handle, handle);
    const isModelled = !this.#isEdited && /^\$DIR\/\w+$/.test(folder);
    const answer = isModelled && attempt(() => ({ model: new ModelDirfile(folder.replace('$DIR', this.folder)) }));
    this.#isEdited ||= writes(step);
    if (answer.isUnsettled) handle.floor = highest(handle.floor, answer.level);
    if (this.#isEdited) this.#floor = handle.floor;
    if (!answer || answer.isUnsettled || step.verb !== 'gd_open' || (flags & ~gd.GD_PEDANTIC) !== 0)
      return { level: handle.floor };
    handle.model = answer.model;
    if (Boolean(answer.refusal) !== Boolean(step.expected.error)) handle.floor = 'getdata';
    const members = required(step, answer, answer.model?.format.notes);
    return answer.refusal ? members : { ...members, rules: ['valid', ...members.rules.slice(0, 2)] };
  }
}

/** Whether GetData's recorded answer fails the check at this level. */
export const failsAt = (step, level) =>
  step.standard !== undefined &&
  LEVELS.indexOf(step.level) <= LEVELS.indexOf(level) &&
  assess(step, step.expected, { level, strict: false, ulps: 0 }).difference !== undefined;

export async function levelled(item) {
  const workspace = new Workspace();
  const leveller = new Leveller(item, workspace.folder);
  const steps = [];
  try {
    for (const { verb, handle, args, expected, source, text, line } of item.steps) {
      const step = { verb, handle, args, expected, source, text, line };
      if (hasAnswer(step)) Object.assign(step, leveller.check(step));
      else {
        leveller.setUp(step);
        if (!EXTRAS.includes(verb) && verb !== 'pause') await workspace.perform(step);
      }
      steps.push(step);
    }
  } finally {
    workspace.remove();
  }
  // That a plain dirfile opens is not worth a case at a level that checks nothing else in it.
  for (const level of ['standard', 'api']) {
    const own = steps.filter((step) => LEVELS.indexOf(step.level ?? 'getdata') <= LEVELS.indexOf(level));
    const isBare = own.every((step) => (isOpening(step) || isClosing(step)) && !step.expected.error && !step.standard);
    const hasMore = steps.some((step) => hasAnswer(step) && !isOpening(step) && !isClosing(step));
    if (isBare && hasMore)
      for (const step of own) Object.assign(step, { level: LEVELS[LEVELS.indexOf(level) + 1], rules: undefined });
  }
  return { ...item, steps };
}
