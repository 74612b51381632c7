// A compressed file is replaced at each flush, and its open decoder and cached blocks would go on giving the old one.
import * as gd from '../../c/index.js';
import { stampOf } from '../../host/stamp.js';
import { Opening } from '../session/opening.js';
import { SUFFIXES, withSuffix } from '../storage/data-formats.js';
import { reporting } from '../storage/failures.js';
import type { Plan, RawInput } from './plan.js';

/** The version of each RAW field's file when it was last read. */
const versionsByOpening = new WeakMap<Opening, Map<string, string>>();

function versionOf({ stem, encoding }: RawInput): string | undefined {
  for (const [suffix, scheme] of SUFFIXES) {
    const stamp =
      scheme === encoding ? reporting('examining', stem, () => stampOf(withSuffix(stem, suffix))) : undefined;
    if (stamp) return stamp.version;
  }
  return undefined;
}

export function letGoOfReplaced(opening: Opening, { raws }: Plan): void {
  if (!versionsByOpening.has(opening)) versionsByOpening.set(opening, new Map());
  const versions = versionsByOpening.get(opening) as Map<string, string>;
  for (const raw of raws) {
    const version = raw.compressed ? versionOf(raw) : undefined;
    if (version === undefined || version === versions.get(raw.name)) continue;
    opening.run((D) => gd.gd_raw_close(D, raw.name));
    versions.set(raw.name, version);
  }
}
