// Room for decoded samples: memory at first, and then a temporary file that has no name. Methods throw system errors.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { systemError } from '../../host/system-errors.js';
import { quietly, writeAll } from './files.js';

const PAGE_BYTES = 1 << 20;
/** The file takes at most a quarter of what is free, and no more than this. */
const MOST_FILE_BYTES = 16 * 2 ** 30;

const forgotten = new FinalizationRegistry<number>((fd) => quietly(() => fs.closeSync(fd)));

/** Bytes are only ever added at the end. */
export class ScratchSpace {
  length = 0;
  private pages: Uint8Array[] = [];
  private fd?: number;
  private fileRoom?: number;
  private readonly memoryBytes: number;

  constructor(memoryBytes: number) {
    this.memoryBytes = memoryBytes - (memoryBytes % PAGE_BYTES);
  }

  get capacity(): number {
    this.fileRoom ??= quietly(() => {
      const { bavail, bsize } = fs.statfsSync(os.tmpdir());
      return Math.min((bavail * bsize) / 4, MOST_FILE_BYTES);
    });
    return this.memoryBytes + (this.fileRoom ?? 0);
  }

  /** After a failure of the file, only memory is used. */
  append(bytes: Uint8Array): void {
    let done = 0;
    while (done < bytes.length && this.length + done < this.memoryBytes) {
      const at = this.length + done;
      const part = bytes.subarray(done, done + PAGE_BYTES - (at % PAGE_BYTES));
      (this.pages[Math.floor(at / PAGE_BYTES)] ??= new Uint8Array(PAGE_BYTES)).set(part, at % PAGE_BYTES);
      done += part.length;
    }
    try {
      if (done < bytes.length)
        writeAll(this.file(), bytes, done, bytes.length - done, this.length + done - this.memoryBytes);
    } catch (error) {
      this.fileRoom = 0;
      throw error;
    }
    this.length += bytes.length;
  }

  readInto(out: Uint8Array, position: number): void {
    for (let done = 0, got; done < out.length; done += got) {
      const at = position + done;
      if (at < this.memoryBytes) {
        const part = this.pages[Math.floor(at / PAGE_BYTES)].subarray(
          at % PAGE_BYTES,
          (at % PAGE_BYTES) + out.length - done,
        );
        out.set(part, done);
        got = part.length;
      } else {
        got = fs.readSync(this.file(), out, done, out.length - done, at - this.memoryBytes);
        if (got === 0) throw systemError('EIO', 'the temporary file of decoded samples has been cut short');
      }
    }
  }

  /** It never fails. */
  clear(): void {
    const { fd } = this;
    [this.length, this.pages, this.fd] = [0, [], undefined];
    forgotten.unregister(this);
    if (fd !== undefined) quietly(() => fs.closeSync(fd));
  }

  private file(): number {
    if (this.fd !== undefined) return this.fd;
    const name = path.join(os.tmpdir(), `getdata-wasm-${process.pid}-${Math.random().toString(36).slice(2)}`);
    this.fd = fs.openSync(name, 'wx+', 0o600);
    forgotten.register(this, this.fd, this);
    fs.unlinkSync(name);
    return this.fd;
  }
}
