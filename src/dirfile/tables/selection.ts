// What a copy needs: the entries, and of each RAW field the frames, that make the chosen fields read as they do.
import * as gd from '../../c/index.js';
import { SUFFIXES } from '../basics/encodings.js';
import { codesIn, splitCode } from '../editing/uses.js';
import { allDefinitions, type Definition, familyOf, findDefinition, splitName } from '../format/definition.js';
import { rateOrZero } from '../format/inputs.js';
import { BLOCK_SAMPLES } from '../handle/transfer.js';
import { read } from '../samples/reading.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';
import { isTaken, withSuffix } from '../storage/files.js';
import type { Span } from './span.js';

/** Samples from one up to another. */
export type SampleRange = [from: number, to: number];

/** Parents come before their metafields. With no `fields`, every entry. */
export function neededEntries(session: Session, fields?: readonly string[]): Definition[] {
  const found = new Map<string, Definition>();
  const waiting = [...(fields ?? [])];
  if (!fields) for (const entry of allDefinitions(session)) found.set(entry.name, entry);
  for (const code of waiting) {
    const { field } = splitCode(session, code.replace(/^\./, ''));
    const { parent } = splitName(field);
    if (found.has(field)) continue;
    if (parent !== undefined) waiting.push(parent);
    const entry = findDefinition(session, field);
    if (!entry) continue;
    for (const member of familyOf(session, entry)) {
      found.set(member.name, member);
      waiting.push(...codesIn(member));
    }
  }
  const entries = [...found.values()].filter(({ type }) => type !== 'INDEX');
  const isMeta = ({ name }: Definition): number => Number(name.includes('/'));
  return entries.sort((one, other) => isMeta(one) - isMeta(other));
}

/** The last sample of an MPLEX, up to `from`, at which it takes a value; or 0. */
function lastTaken(session: Session, counter: string, count: number, rate: number, from: number): number {
  const plan = session.plans.of(counter);
  const paired = (sample: number): number => Math.floor((sample * plan.perFrame) / rate);
  const [start, step] = [startOf(session, plan), Math.ceil((BLOCK_SAMPLES * rate) / plan.perFrame)];
  for (let last = from; last >= 0 && paired(last) >= start; last -= step) {
    const first = Math.max(last - step + 1, 0);
    const firstSample = paired(first);
    const counts = read(session, counter, { firstSample, samples: paired(last) + 1 - firstSample, type: 'int32' });
    for (let sample = last; sample >= first; sample--)
      if (counts[paired(sample) - firstSample] === count) return sample;
  }
  return 0;
}

/** For each RAW field, the samples that `entries` read within `span`. A PHASE looks beyond it, and an MPLEX before. */
export function neededSamples(
  session: Session,
  entries: readonly Definition[],
  { firstFrame, frames }: Span,
): Map<string, SampleRange> {
  const needed = new Map<string, SampleRange>();
  const underWay = new Set<string>();
  const rateOf = (code: string): number => rateOrZero(session, code);

  function need(code: string, [from, to]: SampleRange): void {
    const name = session.resolve(code);
    if (name === null || underWay.has(name)) return;
    const [had, upTo] = needed.get(name) ?? [Infinity, -Infinity];
    if (had <= from && to <= upTo) return;
    needed.set(name, [Math.min(had, from), Math.max(upTo, to)]);
    const [rate, entry] = [rateOf(name), gd.gd_entry(session.D, name)];
    if (!entry || !('in_fields' in entry) || rate === 0) return;

    if (entry.field_type === gd.GD_PHASE_ENTRY) [from, to] = [from + entry.shift, to + entry.shift];
    if (entry.field_type === gd.GD_MPLEX_ENTRY && from > 0 && hasData(session, entry.in_fields[1]))
      from = lastTaken(session, entry.in_fields[1], entry.count_val, rate, from);
    underWay.add(name);
    for (const input of entry.in_fields) {
      const own = rateOf(input);
      if (own > 0) need(input, [Math.floor((from * own) / rate), Math.ceil((to * own) / rate)]);
    }
    underWay.delete(name);
  }

  // Every field in the copy gets the whole span, even one that came along only as an input.
  for (const { name } of entries) {
    const rate = rateOf(name);
    if (rate > 0) need(name, [firstFrame * rate, (firstFrame + frames) * rate]);
  }
  return needed;
}

/** Whether each RAW input has a file. Any encoding counts, so that a file which cannot be read fails the copy rather than being left out. */
export function hasFiles(session: Session, field: string): boolean {
  return session.plans
    .of(field)
    .files.every(({ stem }) => SUFFIXES.some(({ suffix }) => isTaken(withSuffix(stem, suffix))));
}

const hasData = (session: Session, field: string): boolean =>
  gd.gd_validate(session.D, field) === 0 && rateOrZero(session, field) > 0 && hasFiles(session, field);
