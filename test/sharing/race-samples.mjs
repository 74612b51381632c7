// What every process of the race sweep can work out alone: each sample's value, and how many have been acknowledged.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { FIELD_IDS, LARGEST_VALUE } from '../support/shared-dirfiles.mjs';

/** One logger writes these with `appendFrames`, and another writes the rest with `append`. */
export const FRAME_FIELDS = ['t', 'a', 'b'];
export const LOOSE_FIELDS = FIELD_IDS.filter((name) => !FRAME_FIELDS.includes(name));

/** It is never 0, so padding cannot pass for a sample. */
const valueAt = (name, sample) => 1 + ((sample * 7 + FIELD_IDS.indexOf(name) * 1000) % LARGEST_VALUE);

export const valuesOf = (name, first, count) => Array.from({ length: count }, (_, at) => valueAt(name, first + at));

/** Asserts that these are the field's samples from `first` on, and that they reach sample `end` at least. */
export function checkSamples(name, first, values, end) {
  for (let at = 0; at < values.length; at++) {
    const [value, expected] = [Number(values[at]), valueAt(name, first + at)];
    if (value !== expected) assert.fail(`${name}[${first + at}] is ${value}, not ${expected}`);
  }
  assert(first + values.length >= end, `${name} ends at ${first + values.length}, but ${end} samples were due`);
}

// A count is stored as the size of a file outside the dirfile, because a size can be neither half written nor half read.
const counterOf = (scratch, name) => path.join(scratch, `acknowledged-${name}`);

export function acknowledge(scratch, name, samples) {
  fs.appendFileSync(counterOf(scratch, name), '');
  fs.truncateSync(counterOf(scratch, name), samples);
}

export const acknowledged = (scratch, name) =>
  fs.statSync(counterOf(scratch, name), { throwIfNoEntry: false })?.size ?? 0;
