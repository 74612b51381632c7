// The table of a session's data files: how each RAW field is stored, and the state of its file.
import path from 'node:path';
import * as gd from '../../c/index.js';
import type { OpenFile } from '../../host/disk.js';
import { folded, isRespelling } from '../../host/files.js';
import { type HostPath, join, keyOf, parentOf } from '../../host/paths.js';
import { type Stamp, stampOf } from '../../host/stamp.js';
import { toHostPath, utf8 } from '../../runtime/charset.js';
import { encodingInfo, type EncodingInfo, withoutSuffixes } from '../basics/encodings.js';
import { refuse } from '../basics/errors.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { reporting } from '../storage/failures.js';
import { realPathOf, withSuffix } from '../storage/files.js';
import { requireKnownEncoding, requireNoOtherFile } from './encoding-checks.js';

/** How one RAW field is stored. */
export interface DataFile {
  /** The field's name. */
  readonly name: string;
  readonly fragment: number;
  readonly encoding: EncodingInfo;
  readonly byteOrder: number;
  /** The file's path, without its encoding's suffix. */
  readonly stem: HostPath;
  readonly perFrame: number;
  /** The number of the file's first sample, which is above 0 under a /FRAMEOFFSET. */
  readonly start: number;
  readonly isProtected: boolean;
}

/** A row of the table. The state is kept from the rest of the code, so that only `DataFiles` changes it. */
interface Row extends DataFile {
  /** The version of a compressed file when it was last read. */
  version?: string;
  /** GetData's descriptor for an unencoded file. It is valid until the disk's `closeCount` changes. */
  open?: { descriptor: OpenFile; closeCount: number; isWritable: boolean };
}

/** The identity and times of the field's file as it is on disk now, if there is one. */
export function stampOfFile({ stem, encoding }: DataFile): Stamp | undefined {
  let stamp: Stamp | undefined;
  for (const suffix of encoding.suffixes)
    stamp ??= reporting('examining', stem, () => stampOf(withSuffix(stem, suffix)));
  return stamp;
}

/** The path that a new file for the field would have. */
export const pathOf = ({ stem, encoding }: DataFile): HostPath => withSuffix(stem, encoding.suffixes[0]);

/** Equal for all the names that might be one file's: with another letter case, or by way of an encoding's suffix. */
const namesakeKey = (name: string): string => withoutSuffixes(folded(name));

export class DataFiles {
  private readonly rows = new Map<string, Row>();
  /** The RAW fields, grouped by `namesakeKey`. */
  private namesakes?: Map<string, string[]>;

  constructor(readonly handle: Handle) {}

  /** The row of a RAW field, with its storage as the metadata has it now. Throws for an encoding that cannot be read. */
  describe(name: string, fragment: number): DataFile {
    const { handle } = this;
    const encoding = handle.run((D) => gd.gd_encoding(D, fragment));
    const stem = join(handle.directoryOf(fragment), toHostPath(own.gdw_file_base(handle.D, name) as string));
    requireKnownEncoding(handle, name, stem, encoding);
    const row = Object.assign(this.rows.get(name) ?? { version: undefined, open: undefined }, {
      name,
      fragment,
      encoding: encodingInfo(encoding),
      byteOrder: gd.gd_endianness(handle.D, fragment) & ~gd.GD_NOT_ARM_ENDIAN,
      stem,
      perFrame: handle.run((D) => gd.gd_spf(D, name)),
      start: handle.checkedIfFailed(handle.transfer.bound(name, 'start')),
      isProtected: (gd.gd_protection(handle.D, fragment) & gd.GD_PROTECT_DATA) !== 0,
    });
    this.rows.set(name, row);
    return row;
  }

  /** Call when an edit has added a RAW field to the open handle. */
  noteAdded(name: string): void {
    const key = namesakeKey(own.gdw_file_base(this.handle.D, name) as string);
    this.namesakes?.set(key, [...(this.namesakes.get(key) ?? []), name]);
  }

  /** Has GetData close the file. That finishes a compressed file that is being written, and frees its decoder. */
  close({ name }: Pick<DataFile, 'name'>): void {
    this.handle.run((D) => gd.gd_raw_close(D, name));
  }

  /** A compressed file is replaced at each flush, and an open decoder would go on reading the old one. */
  closeIfReplaced(file: Row): void {
    const version = file.encoding.isCompressed && stampOfFile(file)?.version;
    if (!version || version === file.version) return;
    this.close(file);
    file.version = version;
  }

  /** GetData's own descriptor for an unencoded file. `isWritable`: GetData has just written to it. */
  descriptorOf(file: Row, isWritable = false): OpenFile {
    const { disk, instance, transfer } = this.handle;
    if (file.open?.closeCount !== disk.closeCount) {
      const descriptor = instance.host.file(this.handle.checkedIfFailed(transfer.openUnencoded(file.name)));
      file.open = { descriptor, closeCount: disk.closeCount, isWritable };
    }
    file.open.isWritable ||= isWritable;
    return file.open.descriptor;
  }

  /** That descriptor, if it is known to be open for writing. */
  writableDescriptorOf({ open }: Row): OpenFile | undefined {
    return open?.isWritable && open.closeCount === this.handle.disk.closeCount ? open.descriptor : undefined;
  }

  /** Gives a field that has no file an empty one, and says whether it did. */
  createIfMissing({ name, fragment, stem, encoding }: DataFile): boolean {
    const { handle } = this;
    const stated = own.gdw_encoding_as_opened(handle.D, fragment);
    const isAssumed = stated === gd.GD_AUTO_ENCODED || stated === (handle.settings.flags & gd.GD_ENCODING);
    if (isAssumed) requireNoOtherFile(handle, name, stem, encoding.code);
    return handle.run((D) => own.gdw_create_missing_file(D, name));
  }

  /** Throws if the file is also a fragment, or another field's. Otherwise tells the disk what it must know to write it. */
  prepareForWriting(file: DataFile): void {
    const { handle } = this;
    const base = own.gdw_file_base(handle.D, file.name);
    handle.texts.requireNoFragment(file.name, pathOf(file));
    // A fragment that is included twice gives one field two names, and either may be written.
    const sharer = this.sharersOf(file.name, pathOf(file)).find((name) => own.gdw_file_base(handle.D, name) !== base);
    if (sharer)
      refuse(`The fields ${file.name} and ${sharer} have one file on this disk; rename one of them in the format`);
    if (file.encoding.isLines) handle.disk.noteTextFile(pathOf(file));
  }

  /** The other RAW fields that use a file: "log" in the text encoding uses that of an unencoded "log.txt". */
  sharersOf(field: string, file: HostPath): string[] {
    const { D } = this.handle;
    if (!this.namesakes) {
      this.namesakes = new Map();
      for (const name of gd.gd_entry_list(D, null, gd.GD_RAW_ENTRY, gd.GD_ENTRIES_HIDDEN | gd.GD_ENTRIES_NOALIAS) ?? [])
        this.noteAdded(name);
    }
    const name = path.basename(utf8.decode(Buffer.from(file)));
    const inFolder = (folder: HostPath, base: string): HostPath => toHostPath(path.join(realPathOf(folder), base));
    const usesFile = (other: string): boolean => {
      const [fragment, base] = [gd.gd_fragment_index(D, other), own.gdw_file_base(D, other) as string];
      const [suffix = ''] = encodingInfo(gd.gd_encoding(D, fragment)).suffixes;
      const [ours, theirs] = [
        inFolder(parentOf(file), name),
        inFolder(this.handle.directoryOf(fragment), base + suffix),
      ];
      return keyOf(ours) === keyOf(theirs) || isRespelling(ours, theirs);
    };
    const others = this.namesakes.get(namesakeKey(name)) ?? [];
    return reporting('examining', file, () => others.filter((other) => other !== field && usesFile(other)));
  }
}
