// Appends whole frames of several RAW fields.
import * as gd from '../../c/index.js';
import { describe } from '../../c/marshal/parameters.js';
import { GetDataError, refuse } from '../basics/errors.js';
import type { WritableSamples } from '../basics/names.js';
import { requireFit } from '../basics/ranges.js';
import { stampOfFile } from '../session/data-files.js';
import type { FieldPlan } from '../session/plans.js';
import { withRecovery } from '../session/recovering.js';
import type { Session } from '../session/session.js';
import { type TypedSamples, typedSamples } from '../session/writing-blocks.js';
import { noteEnds, prepareEnds, type SetAside } from './overhang.js';

/** Each RAW field's samples for the same whole frames, by the field's name. */
export type Frames = Readonly<Record<string, WritableSamples | number | bigint>>;

function rawPlan(session: Session, code: string): FieldPlan {
  const plan = session.plans.of(code);
  if (!plan.isRaw || plan.isPart) {
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, `appendFrames takes RAW fields, and ${code} is none`);
  }
  if (plan.files[0].isProtected) throw new GetDataError(gd.GD_E_PROTECTED, `The data of ${code} is protected`);
  return plan;
}

/** The reference field's position in `plans`. Throws if it is missing, or if a field is there twice. */
function findReference(session: Session, plans: readonly FieldPlan[]): number {
  // The codes are an object's keys, so only an alias can repeat a field.
  const last = plans.some(({ code, name }) => code !== name) && new Map(plans.map(({ name }, at) => [name, at]));
  const twice = last && plans.find(({ name }, at) => last.get(name) !== at);
  if (twice) throw new TypeError(`the field ${twice.name} is given twice`);
  const reference = gd.gd_reference(session.D, null);
  const at = plans.findIndex(({ name }) => name === reference);
  if (at >= 0) return at;
  throw new TypeError(`the frames must include the reference field, ${reference ?? 'and there is none yet'}`);
}

function countFrames(plans: readonly FieldPlan[], given: readonly TypedSamples[], reference: number): number {
  const frames = Math.ceil(given[reference].count / plans[reference].perFrame);
  const at = plans.findIndex(({ perFrame }, index) => given[index].count !== frames * perFrame);
  if (at < 0) return frames;
  const { code, perFrame } = plans[at];
  const needed = `${frames} whole frames of it, at ${perFrame} a frame, are ${frames * perFrame}`;
  throw new RangeError(`${code} has ${given[at].count} samples, but ${needed}`);
}

/** Without its file the reference field would count no frames, and the other fields would be overwritten from frame 0. */
function requireReferenceFile(session: Session, plans: readonly FieldPlan[], reference: number): void {
  const { code, name, files } = plans[reference];
  if (session.plans.isWritable(code) || stampOfFile(files[0])) return;
  const filled = plans.find((plan) => stampOfFile(plan.files[0]) && session.endOf(plan) > plan.files[0].start);
  if (!filled) return;
  session.files.requireCurrentFormat(files);
  const problem = `The file of the reference field ${name} is missing, so new frames would overwrite the samples of ${filled.name}`;
  refuse(`${problem}. Restore that file, or make another field the reference`, gd.GD_E_IO);
}

export function appendFrames(session: Session, data: Frames, setAside: SetAside): number {
  if (typeof data !== 'object' || data === null || Symbol.iterator in data) {
    throw new TypeError(`the frames must be an object with an array for each field, not ${describe(data)}`);
  }
  session.requireWritable();
  session.retryQueued();
  // Everything is checked before `planFrames`, which creates files.
  const plans = Object.keys(data).map((code) => rawPlan(session, code));
  const reference = findReference(session, plans);
  const given = plans.map((plan) => {
    const typed = typedSamples(plan, data[plan.code], undefined, plan.code);
    requireFit(plan.code, typed.samples, typed.type, plan.nativeType);
    return typed;
  });
  const frames = countFrames(plans, given, reference);
  if (frames === 0) return 0;

  requireReferenceFile(session, plans, reference);
  const { plans: writable, nextFrame: firstFrame } = withRecovery(session, () => session.planFrames(plans));
  const earliest = plans.reduce((most, { files, perFrame }) => Math.max(most, files[0].start / perFrame), 0);
  if (firstFrame < earliest) {
    const problem = `The dirfile has ${firstFrame} frames, but a /FRAMEOFFSET starts one of the fields at ${earliest}`;
    throw new GetDataError(gd.GD_E_RANGE, `${problem}. Nothing was written.`);
  }
  prepareEnds(session, writable, reference, { firstFrame, frames }, setAside);
  session.writeFrames(writable, given, reference, firstFrame);
  noteEnds(session, writable, firstFrame + frames);
  return frames;
}
