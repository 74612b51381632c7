// Makes sure, once for each field, that writing it can do no harm.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { folded, isRespelling } from '../../host/files.js';
import type { HostPath } from '../../host/paths.js';
import { toHostPath } from '../../runtime/charset.js';
import { refuse } from '../basics/errors.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { requireNoOtherFile, suffixOf, withSuffix } from '../storage/data-formats.js';
import { reporting } from '../storage/failures.js';
import { type Plan, planAfresh, planFor, type RawInput } from './plan.js';

/** Whether the disk has the file under another spelling too, which is much quicker to learn than who shares it. */
function hasOtherSpelling(file: string): boolean {
  const name = path.basename(file);
  const spellings = [name.toUpperCase(), name.toLowerCase(), name.normalize('NFC'), name.normalize('NFD')];
  return spellings.some(
    (other) => other !== name && isRespelling(toHostPath(file), toHostPath(path.join(path.dirname(file), other))),
  );
}

function requireOwnFile(opening: Opening, field: string): void {
  const fileOf = (name: string): string => opening.run((D) => gd.gd_raw_filename(D, name)) as string;
  const file = fileOf(field);
  opening.texts.requireNoFragment(field, toHostPath(file));
  const isSharer = (name: string): boolean => {
    const other = gd.gd_raw_filename(opening.handle, name);
    return other !== null && other !== file && isRespelling(toHostPath(other), toHostPath(file));
  };
  const sharer = reporting(
    'examining',
    file,
    () => hasOtherSpelling(file) && namesakesOf(opening, field).find(isSharer),
  );
  if (sharer) refuse(`The fields ${field} and ${sharer} have one file on this disk, which ignores letter case`);
}

const namesakesByRevision = new WeakMap<object, Map<string, string[]>>();

/** The RAW fields whose files have the same name but for its spelling. */
function namesakesOf({ revision, handle }: Opening, field: string): string[] {
  const keyOf = (name: string): string => folded(own.gdw_file_base(handle, name) as string);
  if (!namesakesByRevision.has(revision)) {
    const groups = new Map<string, string[]>();
    for (const name of gd.gd_entry_list(handle, null, gd.GD_RAW_ENTRY, gd.GD_ENTRIES_HIDDEN | gd.GD_ENTRIES_NOALIAS) ??
      [])
      groups.set(keyOf(name), [...(groups.get(keyOf(name)) ?? []), name]);
    namesakesByRevision.set(revision, groups);
  }
  return namesakesByRevision.get(revision)?.get(keyOf(field)) ?? [];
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
