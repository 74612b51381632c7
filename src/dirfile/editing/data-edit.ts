import type { FragmentFile } from '../storage/text-files.js';

/** What an edit does to files other than the fragments that it rewrites. */
export class DataEdit {
  /** RAW fields whose samples are to be the same afterwards, each with its new name. */
  readonly preserved = new Map<string, string>();
  /** RAW fields whose files are to go. */
  readonly deleted: string[] = [];
  /** Fragments that are to go. */
  readonly removedFiles: FragmentFile[] = [];
  /** Fragments that are no longer included, but have edits to keep. */
  readonly writtenTexts: FragmentFile[] = [];
  /** Whether values may change that a new type cannot hold. */
  lossy = false;
  /** Whether the preserved fields get new names that only parsing will show. */
  matchesByFile = false;

  /** Called after each file that is converted, with the share that is done. */
  onProgress?: (share: number) => void;

  get isEmpty(): boolean {
    return this.preserved.size + this.deleted.length + this.removedFiles.length + this.writtenTexts.length === 0;
  }
}
