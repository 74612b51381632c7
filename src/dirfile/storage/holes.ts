// A sparse file, or one of runs, can stand for far more samples than it stores, as after a write at a wrong frame.
import fs from 'node:fs';
import { toHostPath } from '../../runtime/charset.js';
import type { EncodingInfo } from '../basics/encodings.js';
import { quietly } from './files.js';

/** Less than this takes only seconds to go through. */
export const VAST_BYTES = 2 ** 32;
/** Disks that compress their files come nowhere near this ratio, unless the files are all but constant. */
const SPARSENESS = 1000;
const BLOCK_BYTES = 512;

/** Whether so many bytes of a file's samples are a great many, and next to none of them are stored. */
export function isVastAndEmpty(file: string, { isArray, isRuns }: EncodingInfo, bytes: number): boolean {
  if (bytes < VAST_BYTES || !(isArray || isRuns)) return false;
  const status = quietly(() => fs.statSync(toHostPath(file)));
  return !!status && (isRuns ? status.size : status.blocks * BLOCK_BYTES) * SPARSENESS < bytes;
}

/** For a job that is about to go through all of those bytes. */
export function warnIfVastAndEmpty(field: string, file: string, encoding: EncodingInfo, bytes: number): void {
  if (!isVastAndEmpty(file, encoding, bytes)) return;
  const size = `${field} stands for ${Math.round(bytes / 2 ** 30)} GiB of samples, though its file stores next to none`;
  const advice = 'If it was written at a wrong frame, "getdata-wasm copy" with --frames takes the part that you want';
  process.emitWarning(`${size}, so this will take long. ${advice}.`, { code: 'GETDATA_VAST_FIELD' });
}
