// Decides which steps of a case can be run on an implementation that supports only part of GetData.
import * as gd from '../c/constants.js';
import type { Case, Step } from './cases.js';
import { featuresOf, labelOf } from './features.js';
import { EXTRAS, type Greeting } from './protocol.js';
import { lacks } from './supports.js';

const QUESTIONS = new RegExp(
  `^gd_(${[
    'getdata|get_\\w+|nframes|bof|eof|tell|spf|native_type|framenum\\w*|c?array_len|validate|error\\w*',
    'entry\\w*|\\w+_list\\w*|match_entries|n(m?fields\\w*|m?vectors|entries|aliases|fragments)',
    'm?(constants|carrays|strings|sarrays)|aliases|alias_target|hidden|raw_filename|linterp_tablename|dirfilename',
    'fragment_(index|affixes)|fragmentname|parent_fragment|encoding(_support)?|endianness|frameoffset|protection',
  ].join('|')})$`,
);

/** Whether the step is a call that only asks, and changes neither the data nor the metadata. */
export function isQuestion({ verb, args }: Step): boolean {
  if (verb === 'gd_reference' || verb === 'gd_fragment_namespace') return args.at(-1) === null;
  if (verb === 'gd_desync') return !((args[0] as number) & gd.GD_DESYNC_REOPEN);
  return verb === 'gd_dirfile_standards' ? args[0] === gd.GD_VERSION_CURRENT : QUESTIONS.test(verb);
}

/** Whether the answer depends on the side effects of earlier reads: I/O pointers, open files or the last error. */
export const seesTraces = ({ source }: Step): boolean => /gd_(tell|seek|error\w*|open_limit)\(|GD_HERE/.test(source);
/** gd_tell moves no pointer, so the only trace that it can leave is an error. */
const seesErrors = ({ verb }: Step): boolean => verb.startsWith('gd_error');
export const isOpening = ({ verb }: Step): boolean => verb === 'gd_open' || verb === 'gd_cbopen';
/** Whether the step checks the files or the open descriptors directly, without a call to GetData. */
export const isInspection = ({ verb }: Step): boolean => ['files', 'bytes', 'descriptors'].includes(verb);
export const isClosing = ({ verb }: Step): boolean => verb === 'gd_close' || verb === 'gd_discard';
/** Whether the step asks for samples, and not just for their number. */
export const isRead = ({ verb, args }: Step): boolean => verb === 'gd_getdata' && args.at(-1) !== gd.GD_NULL;
export const writes = ({ source }: Step): boolean => /\bGD_(RDWR|CREAT|TRUNC)\b/.test(source);

/** Records which steps of a case are left out for an adapter, and why. */
export class StepSelection {
  readonly leftOut = new Map<Step, string>();
  private blocked?: string;
  private readonly canRead: boolean;

  constructor(
    private readonly item: Case,
    { supports = {}, extras }: Greeting,
  ) {
    this.canRead = !lacks(supports, { kind: 'calls', name: 'gd_getdata' });
    for (const step of item.steps.filter(({ verb }) => EXTRAS.includes(verb) && !extras?.includes(verb)))
      this.leaveOut(step, `needs the extra request ${step.verb}`);
    if (supports.write === false && item.steps.some(writes)) this.blocked = 'needs writing';
    for (const step of item.steps) {
      const missing = featuresOf(step).find((feature) => lacks(supports, feature));
      if (missing) this.leaveOut(step, `needs ${labelOf(missing)}`);
    }
  }

  /** Why the whole case must be skipped, or `undefined` if it can run and still checks something. */
  get skipReason(): string | undefined {
    if (this.blocked || this.leftOut.size === 0) return this.blocked;
    const remaining = this.item.steps.filter((step) => !this.leftOut.has(step));
    // An adapter that reads must not pass a case about reading on that case's other checks.
    const read = this.item.steps.find(isRead);
    if (read && this.canRead && !remaining.some(isRead)) return this.leftOut.get(read);
    // A call that only acts proves nothing by succeeding. What it did shows in an answer, an error or the files.
    const isCheck = (step: Step): boolean => isQuestion(step) || isInspection(step) || step.expected.error !== 0;
    return remaining.some(isCheck) ? undefined : [...this.leftOut.values()][0];
  }

  /** Leaves a step out. If a later step depends on it, the whole case is skipped. */
  leaveOut(step: Step, reason: string): void {
    if (this.leftOut.has(step)) return;
    const { steps } = this.item;
    const later = steps
      .slice(steps.indexOf(step) + 1)
      .filter(({ verb, handle }) => verb.startsWith('gd_') && handle === step.handle);
    const reopening = later.findIndex(isOpening);
    const sameHandle = reopening < 0 ? later : later.slice(0, reopening);
    const isReadOnly = !steps.some(writes);

    this.leftOut.set(step, reason);
    if (step.verb === 'descriptors') return;
    // Any call may open or close files. And that a reader left the files alone means nothing if it was not called.
    for (const other of steps.slice(steps.indexOf(step) + 1))
      if (other.verb === 'descriptors' || (isReadOnly && isInspection(other))) this.leftOut.set(other, reason);
    if (isReadOnly && (isOpening(step) || isClosing(step)))
      for (const other of sameHandle) this.leftOut.set(other, reason);
    else if (!isQuestion(step) || sameHandle.some(step.verb === 'gd_tell' ? seesErrors : seesTraces))
      this.blocked ??= reason;
  }
}
