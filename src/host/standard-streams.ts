import fs from 'node:fs';
import { pause } from './files.js';
import { isSystemError } from './system-errors.js';

/** Thrown through the C stack to end a program, as `exit` would. */
export class Exit extends Error {
  constructor(readonly status: number) {
    super(`exit ${status}`);
  }
}

/** What a shell reports for a program that SIGPIPE ended. */
const BROKEN_PIPE_STATUS = 141;

/** Writes to standard output or error, waiting as C does if Node has made the pipe non-blocking. */
export function writeStandardStream(fd: number, buffer: Uint8Array, offset: number, length: number): number {
  for (;;) {
    try {
      return fs.writeSync(fd, buffer, offset, length);
    } catch (error) {
      const code = isSystemError(error) && error.code;
      if (code === 'EPIPE' && fd === 1) throw new Exit(BROKEN_PIPE_STATUS);
      if (code !== 'EAGAIN') throw error;
      pause(1);
    }
  }
}
