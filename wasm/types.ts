/// <reference types="emscripten" />

/** A value as it crosses into or out of WASM. */
export type Scalar = number | bigint;
export type WasmFunction = (...values: Scalar[]) => Scalar;

export interface FileSystemNode {
  mode: number;
}

export interface Stream {
  fd: number;
  node: FileSystemNode;
  flags: number;
  position: number;
  seekable: boolean;
  stream_ops: StreamOperations<never>;
}

export interface StreamOperations<S> {
  close(stream: S): void;
  read(stream: S, buffer: Uint8Array, offset: number, length: number, position: number): number;
  write(stream: S, buffer: Uint8Array, offset: number, length: number, position: number, extra: boolean): number;
  llseek(stream: S, offset: number, whence: number): number;
}

export interface NodeFileSystem {
  stream_ops: StreamOperations<Stream>;
  createNode(parent: FileSystemNode, name: string, mode: number): FileSystemNode;
  getMode(path: string): number;
}

/** The part of Emscripten's FS that src/host uses. @types/emscripten omits the stream table. */
export interface FileSystem {
  MAX_OPEN_FDS: number;
  nameTable: unknown[];
  streams: (Stream | null | undefined)[];
  filesystems: { NODEFS: NodeFileSystem };
  ErrnoError: typeof FS.ErrnoError;
  mkdir(path: string): unknown;
  mount(type: NodeFileSystem, options: { root: string }, path: string): FileSystemNode;
  createStream<S extends Omit<Stream, 'fd'>>(stream: S): S & Stream;
  close(stream: Stream): void;
  read(stream: Stream, buffer: Uint8Array, offset: number, length: number): number;
  write(
    stream: Stream,
    buffer: Uint8Array,
    offset: number,
    length: number,
    position: undefined,
    extra: boolean,
  ): number;
  llseek(stream: Stream, offset: number, whence: number): number;
}

export type HostCalls = Record<string, (...values: number[]) => number>;

export interface ModuleSettings {
  hostCalls: HostCalls;
  noFSInit: boolean;
  printErr: EmscriptenModule['printErr'];
  /** Keeps the glue from reading the module's file. */
  wasmBinary: ArrayBuffer;
  /** Called where the glue would compile and instantiate the module itself: see pre.js. */
  instantiate(imports: WebAssembly.Imports): WebAssembly.Instance;
}

/** The functions of native/shim, which serve every layer. Each number is an address or a C integer. */
export interface Shim {
  _gdw_errno(): number;
  _gdw_data_end(): number;
  _gdw_heap_start(): number;
  _gdw_heap_end(): number;
  _gdw_grow_memory(size: number): number;
  _gdw_parser_callback(): number;
  _gdw_begin_quiet(dirfile: number): void;
  _gdw_end_quiet(dirfile: number): void;
  _gdw_reset_recursion(dirfile: number): void;
  _gdw_resolve(dirfile: number, code: number): number;
  _gdw_has_unwritten_metadata(dirfile: number): number;
  _gdw_has_unwritten_samples(dirfile: number): number;
  _gdw_checkdirfile(count: number, argv: number): void;
  _gdw_dirfile2ascii(count: number, argv: number): void;
}

export type GetDataModule = Pick<EmscriptenModule, 'HEAPU8'> & { FS: FileSystem } & Shim &
  Record<`_${string}`, WasmFunction>;
