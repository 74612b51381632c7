// Which RAW fields use a file. Two can, by way of letter case, an encoding's suffix, or a fragment included twice.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { folded, isRespelling } from '../../host/files.js';
import { type HostPath, keyOf, parentOf } from '../../host/paths.js';
import { toHostPath } from '../../runtime/charset.js';
import { encodingInfo, withoutSuffixes } from '../basics/encodings.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { reporting } from '../storage/failures.js';
import { baseNameOf, realPathOf } from '../storage/files.js';

/** Equal for all the names that might be one file's. */
const namesakeKey = (name: string): string => withoutSuffixes(folded(name));

export class FileOwners {
  /** The RAW fields, grouped by `namesakeKey`. */
  private namesakes?: Map<string, string[]>;

  constructor(private readonly handle: Handle) {}

  /** Call when an edit has added a RAW field to the open handle. */
  noteAdded(name: string): void {
    const key = namesakeKey(own.gdw_file_base(this.handle.D, name) as string);
    this.namesakes?.set(key, [...(this.namesakes.get(key) ?? []), name]);
  }

  /** The other RAW fields that use a file: "log" in the text encoding uses that of an unencoded "log.txt". */
  sharersOf(field: string, file: HostPath): string[] {
    const { D } = this.handle;
    if (!this.namesakes) {
      this.namesakes = new Map();
      for (const name of gd.gd_entry_list(D, null, gd.GD_RAW_ENTRY, gd.GD_ENTRIES_HIDDEN | gd.GD_ENTRIES_NOALIAS) ?? [])
        this.noteAdded(name);
    }
    const name = baseNameOf(file);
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
