// Appends whole frames of several RAW fields.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { GetDataError } from '../basics/errors.js';
import type { WritableSamples } from '../basics/names.js';
import { requireFit } from '../basics/ranges.js';
import { Opening } from '../session/opening.js';
import { HeldSamples } from './held.js';
import { type Plan, planFor } from './plan.js';
import { type Given, givenFor } from './putting.js';
import { startOf } from './reading.js';
import { isProtected, planForWriting } from './writable.js';
import { store } from './writing.js';

/** Each RAW field's samples for the same whole frames. */
export type Frames = Readonly<Record<string, WritableSamples | number | bigint>>;

/** What holds for a list of fields until the metadata changes. A logger gives the same list every time. */
interface Roster {
  revision: object;
  codes: string[];
  plans: Plan[];
  reference: number;
  /** The first frame that every field can store. */
  firstFrame: number;
  isReady: boolean;
}

const rosters = new WeakMap<Opening, Roster>();

function rawPlan(opening: Opening, code: string): Plan {
  const plan = planFor(opening, code);
  if (!plan.isRaw || plan.isPart) {
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, `appendFrames takes RAW fields, and ${code} is none`);
  }
  if (isProtected(opening, plan.raws[0])) throw new GetDataError(gd.GD_E_PROTECTED, `The data of ${code} is protected`);
  return plan;
}

function rosterFor(opening: Opening, codes: string[]): Roster {
  const { revision } = opening;
  const known = rosters.get(opening);
  const isSame = known?.codes.length === codes.length && known.codes.every((code, at) => code === codes[at]);
  if (isSame && known.revision === revision) return known;

  const plans = codes.map((code) => rawPlan(opening, code));
  const names = new Map(plans.map(({ name }, at) => [name, at]));
  const twice = plans.find(({ name }, at) => names.get(name) !== at);
  if (twice) throw new TypeError(`the field ${twice.name} is given twice`);
  const referenceName = gd.gd_reference(opening.handle, null);
  const reference = names.get(referenceName ?? '');
  if (reference === undefined) {
    throw new TypeError(`the frames must include the reference field, ${referenceName ?? 'and there is none yet'}`);
  }
  const firstFrame = plans.reduce((most, plan) => Math.max(most, startOf(opening, plan) / plan.perFrame), 0);
  const roster = { revision, codes, plans, reference, firstFrame, isReady: false };
  rosters.set(opening, roster);
  return roster;
}

function countFrames({ plans, reference }: Roster, givens: readonly Given[]): number {
  const frames = Math.ceil(givens[reference].count / plans[reference].perFrame);
  const at = plans.findIndex(({ perFrame }, index) => givens[index].count !== frames * perFrame);
  if (at < 0) return frames;
  const { code, perFrame } = plans[at];
  const needed = `${frames} whole frames of it, at ${perFrame} a frame, are ${frames * perFrame}`;
  throw new RangeError(`${code} has ${givens[at].count} samples, but ${needed}`);
}

export function appendFrames(opening: Opening, data: Frames): number {
  if (typeof data !== 'object' || data === null || Symbol.iterator in data) {
    throw new TypeError(`the frames must be an object with an array for each field, not ${describe(data)}`);
  }
  opening.requireWritable();
  opening.settle();
  const roster = rosterFor(opening, Object.keys(data));
  const givens = roster.plans.map((plan) => {
    const given = givenFor(plan, data[plan.code], undefined, plan.code);
    requireFit(plan.code, given.samples, given.type, plan.nativeType);
    return given;
  });
  const frames = countFrames(roster, givens);
  if (frames === 0) return 0;

  if (!roster.isReady) roster.plans = roster.codes.map((code) => planForWriting(opening, code));
  roster.isReady = true;
  const { plans, reference } = roster;
  const firstFrame = opening.countFrames();
  if (firstFrame < roster.firstFrame) {
    const problem = `The dirfile has ${firstFrame} frames, but a /FRAMEOFFSET starts one of the fields at ${roster.firstFrame}`;
    throw new GetDataError(gd.GD_E_RANGE, `${problem}. Nothing was written.`);
  }
  HeldSamples.of(opening).last = plans[reference].name;
  const storeField = (at: number): void => store(opening, plans[at], firstFrame * plans[at].perFrame, givens[at]);
  for (let at = 0; at < plans.length; at++) if (at !== reference) storeField(at);
  storeField(reference);
  return frames;
}
