// Where a command's results go: standard output, or a file that appears whole or not at all.
import fs from 'node:fs';
import path from 'node:path';
import { renameFile } from '../host/files.js';
import { onInterruption } from '../host/interruption.js';

export type Write = (piece: string | Uint8Array) => Promise<void>;

/** The reader, such as `head`, has left. */
export class ReaderGone extends Error {}

/** It waits for a slow reader, so that memory stays flat. */
export const writeOut: Write = (piece) =>
  new Promise((resolve, reject) => {
    process.stdout.write(piece, (error?: NodeJS.ErrnoException | null) => {
      if (!error) resolve();
      else reject(['EPIPE', 'EOF', 'ERR_STREAM_DESTROYED'].includes(error.code ?? '') ? new ReaderGone() : error);
    });
  });

async function writeInto(
  file: string,
  flags: string,
  work: (write: Write) => Promise<void>,
  mode?: number,
): Promise<void> {
  const handle = await fs.promises.open(file, flags, mode);
  try {
    await work((piece) => handle.writeFile(piece));
    if (flags === 'wx') await handle.sync();
  } finally {
    await handle.close();
  }
}

export async function withOutput(given: string | undefined, work: (write: Write) => Promise<void>): Promise<void> {
  if (given === undefined || given === '-') return work(writeOut);
  const existing = fs.statSync(given, { throwIfNoEntry: false });
  // A device or a pipe is not to be replaced.
  if (existing && !existing.isFile()) return writeInto(given, 'w', work);
  const file = existing ? fs.realpathSync(given) : given;
  if (!fs.existsSync(path.dirname(file)))
    throw new Error(`there is no folder ${path.dirname(file)} to write ${path.basename(file)} in`);

  const partial = path.join(path.dirname(file), `.${path.basename(file)}.partial-${process.pid}`);
  const clear = (): void => fs.rmSync(partial, { force: true });
  const forget = onInterruption(clear);
  try {
    await writeInto(partial, 'wx', work, existing?.mode);
    renameFile(partial, file);
  } finally {
    forget();
    clear();
  }
}
