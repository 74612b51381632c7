import fs from 'node:fs';
import { fcntl } from '../../wasm/out/layout.js';
import type { FileSystem, FileSystemNode, Stream, StreamOperations } from '../../wasm/types.js';
import { type Disk, type OpenFile } from './disk.js';
import { errnoOf, isSystemError, systemError } from './system-errors.js';
import { type HostPath, isAbsolute, join } from './paths.js';
import { writeStandardStream } from './standard-streams.js';

export interface FileStream extends Stream {
  file: OpenFile;
  /** The host's descriptor, under the name that NODEFS gives it. */
  nfd: number;
  /** Shared between duplicates, because Node has no `dup`. */
  users: { count: number };
  listing?: Buffer[];
}

const OPEN_FLAGS = ['O_WRONLY', 'O_RDWR', 'O_CREAT', 'O_EXCL', 'O_TRUNC', 'O_APPEND'] as const;
const STANDARD_STREAMS = 3;

function hostFlags(flags: number): number {
  return OPEN_FLAGS.reduce((all, name) => (flags & fcntl[name] ? all | fs.constants[name] : all), 0);
}

/** A module may serve one dirfile after another, and is mounted once. */
const mounted = new WeakMap<FileSystem, FileSystemNode>();

function mount(FS: FileSystem): FileSystemNode {
  const { NODEFS } = FS.filesystems;
  // The root need not be readable, nor even be asked about.
  NODEFS.getMode = () => fs.constants.S_IFDIR;
  FS.mkdir('/host');
  const node = NODEFS.createNode(FS.mount(NODEFS, { root: '/' }, '/host'), 'file', fs.constants.S_IFREG);
  // Nothing is looked up in it again, and it takes 32 kB of the heap.
  FS.nameTable = [];
  mounted.set(FS, node);
  return node;
}

/**
 * NODEFS, mounted on the host's root, with its streams mended. Paths are never looked up in its
 * tree of nodes, which caches for ever, rewrites links and judges permissions by itself.
 */
export class MountedNodeFS {
  /** The table of descriptors, which FS holds for as long as the module is this instance's. */
  readonly streams: FileSystem['streams'] = [];
  FS!: FileSystem;
  private node!: FileSystemNode;
  private readonly operations: StreamOperations<FileStream>;

  constructor(FS: FileSystem, disk: Disk) {
    this.moveTo(FS);
    this.operations = {
      read: ({ file }, buffer, offset, length, position) =>
        file.contents
          ? file.contents.subarray(position, position + length).copy(buffer.subarray(offset))
          : disk.read(file, buffer, offset, length, position),
      write: ({ file }, buffer, offset, length, position, buffered) =>
        disk.write(file, buffer, offset, length, position, buffered),
      llseek: (stream, offset, whence) => {
        const position = this.FS.filesystems.NODEFS.stream_ops.llseek(stream, offset, whence);
        // Node would write at the descriptor's own position instead.
        if (!Number.isSafeInteger(position)) throw systemError('EINVAL');
        return position;
      },
      close: ({ file, users }) => {
        if (--users.count === 0) disk.close(file);
      },
    };

    const standard: Partial<StreamOperations<Stream>> = {
      write: ({ fd }, buffer, offset, length) => writeStandardStream(fd, buffer, offset, length),
    };
    for (let fd = 0; fd < STANDARD_STREAMS; fd++) {
      const stream_ops = standard as StreamOperations<Stream>;
      FS.createStream({ node: this.node, flags: fcntl.O_WRONLY, position: 0, seekable: false, stream_ops });
    }
  }

  moveTo(FS: FileSystem): void {
    this.FS = FS;
    this.node = mounted.get(FS) ?? mount(FS);
    FS.streams = this.streams;
    FS.MAX_OPEN_FDS = Infinity;
  }

  /** `open` is given the host's own flags. */
  open(flags: number, open: (hostFlags: number) => OpenFile): number {
    return this.adopt(open(hostFlags(flags)), flags, { count: 0 });
  }

  duplicate(fd: number): number {
    const { file, flags, users } = this.stream(fd);
    return this.adopt(file, flags, users);
  }

  stream(fd: number): FileStream {
    const stream = this.streams[fd];
    if (!stream) throw systemError('EBADF');
    return stream as FileStream;
  }

  /** Where `path` is, seen from the open directory `fd`. */
  locate(fd: number, path: HostPath): HostPath {
    if (fd === fcntl.AT_FDCWD || isAbsolute(path) || path.length === 0) return path;
    return join(this.stream(fd).file.anchor, path);
  }

  /** The C errno for a failure, or undefined for an exception that is no system error. */
  errnoOf(error: unknown): number | undefined {
    if (error instanceof this.FS.ErrnoError) return error.errno;
    return isSystemError(error) ? errnoOf(error) : undefined;
  }

  /** All but the standard streams. */
  openStreams(): FileStream[] {
    return this.streams.filter((stream) => stream && 'file' in stream) as FileStream[];
  }

  closeAll(): void {
    for (const stream of this.openStreams()) {
      this.streams[stream.fd] = null;
      try {
        this.operations.close(stream);
      } catch {
        // The descriptor is released even so, and nobody is left to tell.
      }
    }
  }

  private adopt(file: OpenFile, flags: number, users: { count: number }): number {
    users.count++;
    const { node, operations: stream_ops } = this;
    return this.FS.createStream({ node, flags, position: 0, seekable: true, stream_ops, file, nfd: file.fd, users }).fd;
  }
}
