// Makes sure, once for each field, that writing it can do no harm.
import fs from 'node:fs';
import * as gd from '../../c/index.js';
import type { HostPath } from '../../host/paths.js';
import { refuse } from '../basics/errors.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { requireNoOtherFile, suffixOf, withSuffix } from '../storage/data-formats.js';
import { type Plan, planAfresh, planFor, type RawInput } from './plan.js';

/** A RAW field called "format" would have its samples written over the metadata. */
function requireOwnFile(opening: Opening, field: string): void {
  const file = opening.run((D) => gd.gd_raw_filename(D, field));
  for (let fragment = gd.gd_nfragments(opening.handle) - 1; fragment >= 0; fragment--) {
    if (gd.gd_fragmentname(opening.handle, fragment) === file)
      refuse(`The file of the field ${field} is the fragment ${file}`);
  }
}

function createIfMissing(opening: Opening, { name, fragment, stem, encoding }: RawInput): boolean {
  const stated = own.gdw_encoding_as_opened(opening.handle, fragment);
  const isAssumed = stated === gd.GD_AUTO_ENCODED || stated === (opening.settings.flags & gd.GD_ENCODING);
  if (isAssumed) requireNoOtherFile(name, stem, encoding);
  return opening.run((D) => own.gdw_create_missing_file(D, name));
}

export function isProtected(opening: Opening, { fragment }: RawInput): boolean {
  return (gd.gd_protection(opening.handle, fragment) & gd.GD_PROTECT_DATA) !== 0;
}

/** None where GetData would refuse the write: for a part of a number, protected data, or a .lzma file. */
function heldFileOf(opening: Opening, { isRaw, isPart, raws: [raw] }: Plan): HostPath | undefined {
  if (!isRaw || isPart || !raw.compressed || isProtected(opening, raw)) return undefined;
  const file = withSuffix(raw.stem, suffixOf(raw.encoding));
  return fs.existsSync(file) ? file : undefined;
}

export function planForWriting(opening: Opening, field: string): Plan {
  opening.requireWritable();
  opening.settle();
  let plan = planFor(opening, field);
  if (plan.writeChecked) return plan;
  if (plan.misplacesWrites) {
    refuse(
      `GetData writes the wrong samples through an MPLEX whose inputs differ in rate; write the input of ${field} itself`,
    );
  }
  const created = plan.raws.filter((raw) => createIfMissing(opening, raw));
  for (const { name } of plan.raws) requireOwnFile(opening, name);
  // Creating a file may settle its encoding, which the plan records.
  if (created.length > 0) plan = planAfresh(opening, field);
  return Object.assign(plan, { writeChecked: true, heldFile: heldFileOf(opening, plan) });
}
