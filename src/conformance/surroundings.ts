// The reference's side of the extra requests: its working folder, and a disk that fills up.
import { isMainThread } from 'node:worker_threads';
import type { Disk } from '../host/disk.js';
import { systemError } from '../host/system-errors.js';
import type { Answer, Value } from './protocol.js';

export class Surroundings {
  /** A worker thread cannot change the working folder. */
  readonly extras: string[] = isMainThread ? ['chdir', 'limit'] : ['limit'];
  private firstFolder?: string;
  private longestFile = Infinity;

  change(call: string, value: Value): Answer {
    if (call === 'limit') {
      if (value !== null && !(Number.isInteger(value) && (value as number) >= 0))
        throw new TypeError('limit takes a number of bytes, or null');
      this.longestFile = (value as number | null) ?? Infinity;
    } else {
      this.firstFolder ??= process.cwd();
      process.chdir(value as string);
    }
    return { result: 0, error: 0 };
  }

  /** Node has no setrlimit, so the disk's writes are cut short as the kernel would cut them. */
  govern(disk: Disk): void {
    const write = disk.write.bind(disk);
    disk.write = (file, buffer, offset, length, position, buffered) => {
      const room = this.longestFile - position;
      if (room <= 0) throw systemError('EFBIG');
      return write(file, buffer, offset, Math.min(length, room), position, buffered);
    };
  }

  restore(): void {
    const { firstFolder } = this;
    this.longestFile = Infinity;
    this.firstFolder = undefined;
    if (firstFolder !== undefined) process.chdir(firstFolder);
  }
}
