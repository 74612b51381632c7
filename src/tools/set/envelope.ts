// The envelope of a set. A point may take in several dirfiles, and each gives the extremes of its own share.
import type { Envelope } from '../../dirfile/index.js';
import { type Division, envelopeOf, type Extremes } from '../../dirfile/tables/envelope.js';
import { type Dirfile, dispatcherOf } from '../../promises/dirfile.js';
import { describeSound, isPresent } from './fields.js';
import type { Opener } from './opener.js';
import type { Part } from './parts.js';

function widen([min, max]: Extremes, [least, greatest]: Extremes): void {
  for (let point = 0; point < min.length; point++) {
    if (least[point] < min[point] || Number.isNaN(min[point])) min[point] = least[point];
    if (greatest[point] > max[point] || Number.isNaN(max[point])) max[point] = greatest[point];
  }
}

export async function envelopeAcross(
  opener: Opener,
  parts: readonly Part[],
  fields: readonly string[],
  division: Division,
  signal?: AbortSignal,
): Promise<Envelope> {
  const empty = (): Float64Array => new Float64Array(division.points).fill(NaN);
  const extremes = fields.map((): Extremes => [empty(), empty()]);

  async function addPart(dirfile: Dirfile, part: Part): Promise<void> {
    const found = await describeSound(dirfile, fields, part);
    const present = fields.filter((_, at) => isPresent(found[at]));
    const within = { firstFrame: part.firstFrame, frames: part.frames };
    const own = { ...division, firstFrame: division.firstFrame - part.member.shift, within };
    const shares = await dispatcherOf(dirfile).read('extremes', [present, own], { signal });
    extremes.filter((_, at) => isPresent(found[at])).forEach((sofar, at) => widen(sofar, shares[at]));
  }

  for (const part of parts) await opener.using(part.member.path, (dirfile) => addPart(dirfile, part));
  return envelopeOf(fields, extremes, division);
}
