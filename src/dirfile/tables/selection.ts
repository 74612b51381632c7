// What a copy needs: the entries, and of each RAW field the frames, that make the chosen fields read as they do.
import * as gd from '../../c/index.js';
import { codesIn, splitCode } from '../editing/uses.js';
import { allDefinitions, type Definition, familyOf, findDefinition, splitName } from '../format/definition.js';
import { foldInputs } from '../samples/held.js';
import { planFor } from '../samples/plan.js';
import { read, startOf } from '../samples/reading.js';
import { Opening } from '../session/opening.js';
import { BLOCK_SAMPLES } from '../session/transfer.js';
import { SUFFIXES, withSuffix } from '../storage/data-formats.js';
import { isTaken } from '../storage/files.js';
import type { Span } from './span.js';

/** Samples from one up to another. */
export type Stretch = [from: number, to: number];

/** Parents come before their metafields. With no `fields`, every entry. */
export function neededEntries(opening: Opening, fields?: readonly string[]): Definition[] {
  const found = new Map<string, Definition>();
  const waiting = [...(fields ?? [])];
  if (!fields) for (const entry of allDefinitions(opening)) found.set(entry.name, entry);
  for (const code of waiting) {
    const { field } = splitCode(opening, code.replace(/^\./, ''));
    const { parent } = splitName(field);
    if (found.has(field)) continue;
    if (parent !== undefined) waiting.push(parent);
    const entry = findDefinition(opening, field);
    if (!entry) continue;
    for (const member of familyOf(opening, entry)) {
      found.set(member.name, member);
      waiting.push(...codesIn(member));
    }
  }
  const entries = [...found.values()].filter(({ type }) => type !== 'INDEX');
  const isMeta = ({ name }: Definition): number => Number(name.includes('/'));
  return entries.sort((one, other) => isMeta(one) - isMeta(other));
}

/** 0 for a scalar, or a field that is broken. */
export function rateOrZero(opening: Opening, code: string): number {
  const rate = gd.gd_spf(opening.handle, opening.resolve(code) ?? code);
  // A failure may leave GetData's recursion count raised.
  if (rate === 0) opening.instance.shim((c) => c._gdw_reset_recursion(opening.pointer));
  return rate;
}

/** The last sample of an MPLEX, up to `from`, at which it takes a value; or 0. */
function lastTaken(opening: Opening, counter: string, count: number, rate: number, from: number): number {
  const plan = planFor(opening, counter);
  const paired = (sample: number): number => Math.floor((sample * plan.perFrame) / rate);
  const [start, step] = [startOf(opening, plan), Math.ceil((BLOCK_SAMPLES * rate) / plan.perFrame)];
  for (let last = from; last >= 0 && paired(last) >= start; last -= step) {
    const first = Math.max(last - step + 1, 0);
    const firstSample = paired(first);
    const counts = read(opening, counter, { firstSample, samples: paired(last) + 1 - firstSample, type: 'int32' });
    for (let sample = last; sample >= first; sample--)
      if (counts[paired(sample) - firstSample] === count) return sample;
  }
  return 0;
}

/** For each RAW field, the samples that `entries` read within `span`. A PHASE looks beyond it, and an MPLEX before. */
export function neededSamples(
  opening: Opening,
  entries: readonly Definition[],
  { firstFrame, frames }: Span,
): Map<string, Stretch> {
  const needed = new Map<string, Stretch>();
  const underWay = new Set<string>();
  const rateOf = (code: string): number => rateOrZero(opening, code);

  function need(code: string, [from, to]: Stretch): void {
    const name = opening.resolve(code);
    if (name === null || underWay.has(name)) return;
    const [had, upTo] = needed.get(name) ?? [Infinity, -Infinity];
    if (had <= from && to <= upTo) return;
    needed.set(name, [Math.min(had, from), Math.max(upTo, to)]);
    const [rate, entry] = [rateOf(name), gd.gd_entry(opening.handle, name)];
    if (!entry || !('in_fields' in entry) || rate === 0) return;

    if (entry.field_type === gd.GD_PHASE_ENTRY) [from, to] = [from + entry.shift, to + entry.shift];
    if (entry.field_type === gd.GD_MPLEX_ENTRY && from > 0 && hasData(opening, entry.in_fields[1]))
      from = lastTaken(opening, entry.in_fields[1], entry.count_val, rate, from);
    underWay.add(name);
    for (const input of entry.in_fields) {
      const own = rateOf(input);
      if (own > 0) need(input, [Math.floor((from * own) / rate), Math.ceil((to * own) / rate)]);
    }
    underWay.delete(name);
  }

  // An input is needed only for its users. But a reader of the copy expects the span of every field there.
  for (const { name } of entries) {
    const rate = rateOf(name);
    if (rate > 0) need(name, [firstFrame * rate, (firstFrame + frames) * rate]);
  }
  return needed;
}

/** In any encoding, so that a file which cannot be read fails the copy rather than being left out. */
export function hasFiles(opening: Opening, field: string): boolean {
  const plan = planFor(opening, field);
  foldInputs(opening, plan);
  return plan.raws.every(({ stem }) => SUFFIXES.some(([suffix]) => isTaken(withSuffix(stem, suffix))));
}

const hasData = (opening: Opening, field: string): boolean =>
  gd.gd_validate(opening.handle, field) === 0 && rateOrZero(opening, field) > 0 && hasFiles(opening, field);
