// Changes to metadata that would leave GetData's tables stale, or its files unreadable.
import fs from 'node:fs';
import path from 'node:path';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { type Storage, storageOf } from '../format/fragments.js';
import { finishAll, writeMetadata } from '../lifecycle/flushing.js';
import { Lifetime } from '../lifecycle/lifetime.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';

const UNSWAPPED_ENCODINGS: number[] = [gd.GD_TEXT_ENCODED, gd.GD_FLAC_ENCODED];
const COMPRESSED_ENCODINGS: number[] = [
  gd.GD_GZIP_ENCODED,
  gd.GD_BZIP2_ENCODED,
  gd.GD_LZMA_ENCODED,
  gd.GD_FLAC_ENCODED,
];

/** A change that may rename or remove entries: the reference field follows, and nothing cached survives. */
export function restructure<T>(opening: Opening, work: (D: gd.DIRFILE) => T): T {
  return opening.change((D) => {
    own.gdw_note_references(D);
    try {
      return work(D);
    } finally {
      own.gdw_mend_references(D);
    }
  });
}

/** A change that also moves or removes a data file. The format must follow at once, or `discard` would part them. */
export function restructureFiles(opening: Opening, work: (D: gd.DIRFILE) => unknown): void {
  opening.requireWritable();
  finishAll(opening);
  opening.disk.withoutHolding(() => restructure(opening, work));
  writeMetadata(opening);
}

/** A change that converts data files, after which GetData's record of them cannot be trusted. */
export function convertFiles(lifetime: Lifetime, work: (D: gd.DIRFILE) => unknown): void {
  const { opening } = lifetime;
  try {
    restructureFiles(opening, work);
  } finally {
    // If the format could not be written, it must stay pending for a retry.
    if (opening.settings.write && !opening.hasUnwrittenMetadata && !opening.disk.hasBacklog)
      lifetime.reopen({ pathCheck: false });
  }
}

/** Refuses the conversions that GetData gets wrong. */
export function requireSoundConversion(from: Storage, to: Storage): void {
  if (from.encoding === to.encoding && from.byteOrder === to.byteOrder && from.frameOffset === to.frameOffset) return;
  const involves = (encodings: number[]): boolean =>
    encodings.includes(from.encoding) || encodings.includes(to.encoding);
  if (
    involves(UNSWAPPED_ENCODINGS) &&
    (from.byteOrder !== gd.GD_LITTLE_ENDIAN || to.byteOrder !== gd.GD_LITTLE_ENDIAN)
  ) {
    refuse(
      'GetData scrambles samples when it converts text or FLAC data that is not little-endian; change encoding and byte order in separate steps',
    );
  }
  if (to.frameOffset > from.frameOffset)
    refuse(`Raising the frame offset from ${from.frameOffset} to ${to.frameOffset} would delete the frames between`);
  if (to.frameOffset < from.frameOffset && involves(COMPRESSED_ENCODINGS)) {
    refuse(
      'GetData shifts compressed samples instead of padding them when it lowers a frame offset; change the encoding to none first',
    );
  }
}

/** GetData converts a RAW field's type without regard to its byte order, or to FLAC's channels. */
export function requireSoundRetyping(opening: Opening, fragment: number): void {
  const { encoding, byteOrder } = storageOf(opening, fragment);
  if (encoding === gd.GD_FLAC_ENCODED)
    refuse(
      "GetData leaves a FLAC file unreadable when it changes the field's type; change the fragment's encoding first",
    );
  if (byteOrder !== gd.GD_LITTLE_ENDIAN && !UNSWAPPED_ENCODINGS.includes(encoding)) {
    refuse(
      "GetData scrambles samples when it changes the type of a field that is not little-endian; change the fragment's byte order first",
    );
  }
}

/** GetData would put the moved file in the place of any that has its name. */
export function requireRoomToMove(opening: Opening, field: string, fragment: number): void {
  const source = opening.run((D) => gd.gd_raw_filename(D, field)) as string;
  const folder = path.dirname(opening.run((D) => gd.gd_fragmentname(D, fragment)) as string);
  const stem = path.basename(source).replace(/\.(gz|bz2|xz|lzma|txt|sie|flac)$/, '');
  const taken = ['', '.gz', '.bz2', '.xz', '.lzma', '.txt', '.sie', '.flac']
    .map((extension) => path.join(folder, stem + extension))
    .find((target) => target !== source && fs.existsSync(toHostPath(target)));
  if (taken) refuse(`Moving ${field} could overwrite ${taken}`);
}

/** GetData's own sweep of a parent's metafields skips every other one. */
export function deleteWithMetafields(D: gd.DIRFILE, field: string, flags: number): void {
  const isAlias = gd.gd_alias_target(D, field) !== null;
  const children =
    flags & gd.GD_DEL_META && !isAlias
      ? (gd.gd_entry_list(D, field, gd.GD_ALL_ENTRIES, gd.GD_ENTRIES_HIDDEN) ?? [])
      : [];
  if (children.length > 1 && !(flags & gd.GD_DEL_FORCE))
    requireUnused(D, [field, ...children.map((child) => `${field}/${child}`)]);
  for (const child of children.length > 1 ? children : []) {
    if (gd.gd_delete(D, `${field}/${child}`, (flags & ~gd.GD_DEL_DATA) | gd.GD_DEL_FORCE)) return;
  }
  gd.gd_delete(D, field, flags);
}

function codesUsedBy(D: gd.DIRFILE, name: string): string[] {
  const target = gd.gd_alias_target(D, name);
  if (target !== null) return [target];
  const { in_fields = [], scalar = [] } = gd.gd_entry(D, name) as { in_fields?: string[]; scalar?: (string | null)[] };
  return [...in_fields, ...scalar].filter((code) => code !== null);
}

/** Refuses if any entry outside `names` is defined in terms of one of them. */
export function requireUnused(D: gd.DIRFILE, names: readonly string[]): void {
  const inside = new Set(names);
  for (const name of gd.gd_match_entries(D, null, gd.GD_ALL_FRAGMENTS, gd.GD_ALL_ENTRIES, gd.GD_ENTRIES_HIDDEN) ?? []) {
    if (inside.has(name)) continue;
    const used = codesUsedBy(D, name).find((code) => inside.has(code) || inside.has(code.replace(/\.[rimaz]$/, '')));
    if (used)
      throw new GetDataError(
        gd.GD_E_DELETE,
        `The field ${name} is defined in terms of ${used}; change or delete it first. Nothing was changed.`,
      );
  }
}

/** GetData follows aliases by recursion, which a loop can make endless. */
export function requireNoAliasLoop(opening: Opening, name: string, target: string): void {
  const seen = new Set([name]);
  for (let code: string | null = target; code !== null; code = gd.gd_alias_target(opening.handle, code)) {
    if (seen.has(code))
      throw new GetDataError(gd.GD_E_RECURSE_LEVEL, `An alias ${name} for ${target} would lead round in a loop`);
    seen.add(code);
  }
}

/** A fragment with affixes can name only fields that have them, but GetData moves any field into it. */
export function requireInputsInReach(opening: Opening, name: string, fragment: number): void {
  const { prefix, suffix } = opening.run((D) => gd.gd_fragment_affixes(D, fragment)) ?? {};
  const namespace = opening.run((D) => gd.gd_fragment_namespace(D, fragment, null));
  if (!prefix && !suffix && !namespace) return;
  const isAlias = gd.gd_alias_target(opening.handle, name) !== null;
  const family = isAlias
    ? [name]
    : [
        name,
        ...(gd.gd_entry_list(opening.handle, name, gd.GD_ALL_ENTRIES, gd.GD_ENTRIES_HIDDEN) ?? []).map(
          (child) => `${name}/${child}`,
        ),
      ];
  const hasAffixes = (code: string): boolean => {
    const [field] = code.replace(/\.[rimaz]$/, '').split('/');
    const own = field.slice(field.lastIndexOf('.') + 1);
    return (
      own.startsWith(prefix ?? '') && own.endsWith(suffix ?? '') && (!namespace || field.startsWith(`${namespace}.`))
    );
  };
  const outside = family.flatMap((member) => codesUsedBy(opening.handle, member)).find((code) => !hasAffixes(code));
  if (outside)
    refuse(`Fragment ${fragment} has a namespace or affixes, so it cannot name ${outside}, which ${name} needs`);
}

/** Puts back a fragment's earlier bytes, whole or not at all. */
export function restoreFile(file: string, bytes: Buffer): void {
  const [target, temporary] = [toHostPath(file), toHostPath(`${file}_${process.pid}`)];
  if (fs.readFileSync(target).equals(bytes)) return;
  fs.writeFileSync(temporary, bytes, { mode: fs.statSync(target).mode, flag: 'wx' });
  fs.renameSync(temporary, target);
}
