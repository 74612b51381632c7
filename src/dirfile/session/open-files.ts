// Keeps a session's open data files within one budget of descriptors and decoder memory, however many fields there are.
import { descriptorLimit } from '../../host/descriptors.js';
import type { EncodingInfo } from '../basics/encodings.js';
import type { Handle } from '../handle/handle.js';

/** What the open decoders of one session may take, by the `decoderBytes` of their encodings. */
export const DECODER_BUDGET = 192 << 20;
/** A session keeps no more files open than this, whatever the process's limit. */
const MOST_OPEN_FILES = 4096;
/** So few files are not worth closing, even if the process is short of descriptors. */
const FEW_FILES = 16;

export interface BudgetedFile {
  readonly encoding: EncodingInfo;
}

export class OpenFiles<File extends BudgetedFile> {
  /** The files that may be open, each with the memory that it is charged. Decoders are in the order of their last use. */
  private readonly files = new Map<File, number>();
  private decoderBytes = 0;

  constructor(
    private readonly handle: Handle,
    private readonly close: (file: File) => void,
  ) {}

  /** Call before GetData may open these files. It first closes others if need be. */
  use(wanted: readonly File[]): void {
    const { files } = this;
    if (this.handle.disk.isShortOfDescriptors || files.size >= MOST_OPEN_FILES) this.freeDescriptors(wanted);
    for (const file of wanted) {
      const bytes = file.encoding.decoderBytes ?? 0;
      if (bytes > 0) this.noteClosed(file);
      files.set(file, bytes);
      this.decoderBytes += bytes;
    }
    if (this.decoderBytes <= DECODER_BUDGET) return;
    for (const [file, bytes] of files) {
      if (this.decoderBytes <= DECODER_BUDGET) break;
      if (bytes > 0 && !wanted.includes(file)) this.close(file);
    }
  }

  noteClosed(file: File): void {
    this.decoderBytes -= this.files.get(file) ?? 0;
    this.files.delete(file);
  }

  /** A file that is not compressed is cheap to open again, so the others stay open if those are enough. */
  private freeDescriptors(wanted: readonly File[]): void {
    const idle = [...this.files.keys()].filter((file) => !wanted.includes(file));
    const few = Math.min(FEW_FILES, descriptorLimit() / 64);
    if (idle.length <= few && this.files.size < MOST_OPEN_FILES) return;
    const cheap = idle.filter(({ encoding }) => !encoding.isCompressed);
    this.handle.disk.isShortOfDescriptors = false;
    for (const file of cheap.length > few ? cheap : idle) this.close(file);
  }
}
