// While GetData reads, it gets the status of the data files from the stamps that have just been taken. That saves a
// system call, and it cannot then measure a file that has since taken the place of one of them.
import type { FileStatus } from '../../host/disk.js';
import type { HostPath } from '../../host/paths.js';
import type { Stamp } from '../../host/stamp.js';

export class KnownFiles {
  private stamps: readonly (Stamp | null | undefined)[] = [];
  private hasMetOther = false;

  begin(stamps: readonly (Stamp | null | undefined)[]): void {
    this.stamps = stamps;
    this.hasMetOther = false;
  }

  /** Returns whether GetData may have met another file than these since `begin`. */
  end(): boolean {
    this.stamps = [];
    return this.hasMetOther;
  }

  /** Call when GetData opens or renames a file. From then on the stamps are not used. */
  noteOtherFile(): void {
    this.hasMetOther = true;
  }

  /** `undefined` if the disk must be asked. */
  statusOf(path: HostPath): FileStatus | undefined {
    const status = this.hasMetOther ? undefined : this.stamps.find((stamp) => stamp?.path === path)?.status;
    if (!status) this.noteOtherFile();
    return status;
  }
}
