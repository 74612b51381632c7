// Where a command's results go: an open descriptor, a device, or a file that appears whole or not at all.
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { copyPermissions, ignoring } from '../dirfile/storage/files.js';
import { pause, renameFile } from '../host/files.js';
import { onInterruption } from '../host/interruption.js';
import { descriptorNamed } from './links.js';

export type Write = (piece: string | Uint8Array) => Promise<void>;

/** The reader, such as `head`, has left. */
export class ReaderGone extends Error {}

export interface Destination {
  /** What to call it in a message. */
  name: string;
  /** What is there now, if anything. */
  status?: fs.BigIntStats;
  /** It has either a descriptor that this process was given, or a path. */
  fd?: number;
  file?: string;
  /** The path is another process's descriptor, as in a container's /proc/1/fd/1. */
  isAppended?: boolean;
}

const STANDARD_OUTPUT = 1;

/** The error to report for a failed write. */
export function writeFailure(name: string, cause: NodeJS.ErrnoException): Error {
  if (['EPIPE', 'EOF', 'ERR_STREAM_DESTROYED'].includes(cause.code ?? '')) return new ReaderGone();
  return new Error(`cannot write to ${name}: ${cause.message}`, { cause });
}

/** It goes on after a short write, and waits if the descriptor is a full pipe that does not block. */
function writeToDescriptor(fd: number, name: string, piece: string | Uint8Array): void {
  const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
  try {
    for (let done = 0; done < bytes.length;) {
      const wrote = ignoring(['EAGAIN'], () => fs.writeSync(fd, bytes, done));
      if (wrote) done += wrote;
      else pause(1);
    }
  } catch (error) {
    throw writeFailure(name, error as Error);
  }
}

let isOutputAFile: boolean | undefined;

/** It waits for a slow reader, so that memory stays flat. */
export const writeOut: Write = async (piece) => {
  // On a file, process.stdout would not notice that a full disk took only part of the last piece.
  if ((isOutputAFile ??= fs.fstatSync(STANDARD_OUTPUT).isFile()))
    return writeToDescriptor(STANDARD_OUTPUT, 'standard output', piece);
  return new Promise((resolve, reject) => {
    process.stdout.write(piece, (error) => (error ? reject(writeFailure('standard output', error)) : resolve()));
  });
};

/** Call it before opening anything, so that /dev/fd/N cannot mean a descriptor that the command itself has opened. */
export function destinationOf(given = '-'): Destination {
  if (given === '-')
    return { name: 'standard output', fd: STANDARD_OUTPUT, status: fs.fstatSync(STANDARD_OUTPUT, { bigint: true }) };
  const status = fs.statSync(given, { bigint: true, throwIfNoEntry: false });
  const descriptor = descriptorNamed(given);
  if (descriptor && !status) throw new Error(`cannot write to ${given}: descriptor ${descriptor.fd} is not open`);
  // Opening the path again would lose the position and the append mode that the shell gave the descriptor.
  if (descriptor?.isOwn) return { name: given, status, fd: descriptor.fd };
  return { name: given, status, file: given, isAppended: descriptor !== undefined };
}

/** A rename needs only the right to write in the folder, so it would replace a file that is protected. */
function requireWritable(file: string): void {
  try {
    fs.accessSync(file, fs.constants.W_OK);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new Error(`you may not write to ${file} (${code}). Change its permissions, or choose another file.`, {
      cause,
    });
  }
}

async function replaceFile(given: string, exists: boolean, work: (write: Write) => Promise<void>): Promise<void> {
  if (exists) requireWritable(given);
  const file = exists ? fs.realpathSync.native(given) : given;
  const [folder, name] = [path.dirname(file), path.basename(file)];
  if (!fs.existsSync(folder)) throw new Error(`there is no folder ${folder} to write ${name} in`);

  // A process id would not be unique, since every container has the same few.
  const partial = `${folder}${path.sep}.${name}.partial-${Math.random().toString(36).slice(2, 10)}`;
  const clear = (): void => fs.rmSync(partial, { force: true });
  const forget = onInterruption(clear);
  try {
    // The old file may be private, so the new one is too until it gets the old one's permissions.
    const fd = fs.openSync(partial, 'wx', exists ? 0o600 : 0o666);
    try {
      await work(async (piece) => writeToDescriptor(fd, given, piece));
      if (exists) ignoring(['ENOENT'], () => copyPermissions(fd, file));
      await promisify(fs.fsync)(fd);
    } finally {
      fs.closeSync(fd);
    }
    renameFile(partial, file);
  } finally {
    forget();
    clear();
  }
}

/** Writes into whatever is there, without replacing it. */
export async function writeInPlace(
  { name, fd, file, isAppended }: Destination,
  work: (write: Write) => Promise<void>,
): Promise<void> {
  if (fd === STANDARD_OUTPUT) return work(writeOut);
  const open = fd ?? fs.openSync(file as string, isAppended ? 'a' : 'w');
  try {
    await work(async (piece) => writeToDescriptor(open, name, piece));
  } finally {
    if (fd === undefined) fs.closeSync(open);
  }
}

export function withOutput(destination: Destination, work: (write: Write) => Promise<void>): Promise<void> {
  const { file, status, isAppended } = destination;
  // A descriptor, a device or a pipe is not to be replaced.
  if (file === undefined || isAppended || status?.isFile() === false) return writeInPlace(destination, work);
  return replaceFile(file, status !== undefined, work);
}
