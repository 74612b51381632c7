// A format file as its lines, which edits change one at a time. No other byte ever changes.
import type { Charset } from '../../runtime/charset.js';
import { decodeText, saverLike } from './saved-text.js';

/** Lines keep their numbers, from 1, whatever is added or removed. */
export class FragmentText {
  /** Each with its line end, and one character for each byte, so that a line is decoded only when needed. */
  private readonly lines: string[];
  private readonly lineEnd: string;
  /** Zero bytes at the end of the file, which a power cut can leave. They are kept. */
  private readonly padding: string;
  private readonly save: (bytes: Buffer) => Buffer;

  constructor(
    saved: Buffer,
    private readonly charset: Charset,
  ) {
    const decoded = decodeText(saved, charset);
    const text = decoded.toString('latin1');
    const length = text.includes('\0') ? text.indexOf('\0') : text.length;
    this.lineEnd = (/\r?\n/.exec(text) ?? /\r/.exec(text))?.[0] ?? '\n';
    this.lines = text.slice(0, length).match(this.lineEnd === '\r' ? /[^\r]*\r|[^\r]+/g : /[^\n]*\n|[^\n]+/g) ?? [];
    this.padding = text.slice(length);
    this.save = saverLike(saved, charset);
  }

  get lineCount(): number {
    return this.lines.length;
  }

  isRemoved(number: number): boolean {
    return this.lines[number - 1] === '';
  }

  /** Without its line end. */
  line(number: number): string {
    return this.charset.decode(Buffer.from(this.lines[number - 1].replace(/\r?\n$|\r$/, ''), 'latin1'));
  }

  /** Puts any number of lines in the place of one, or after the last. Returns what undoes that. */
  put(number: number, lines: readonly string[]): () => void {
    const [old, count] = [this.lines[number - 1], this.lines.length];
    const ending = old ? (/\r?\n$|\r$/.exec(old)?.[0] ?? '') : this.lineEnd;
    const bytes = this.charset.encode(lines.join(this.lineEnd));
    // Throws if the file's encoding lacks a character.
    this.save(bytes);
    this.lines[number - 1] = lines.length > 0 ? bytes.toString('latin1') + ending : '';
    return () => {
      this.lines[number - 1] = old;
      this.lines.length = count;
    };
  }

  /** The file's bytes, with `last` after its lines. */
  bytes(last: readonly string[]): Buffer {
    const extra = last.map((line) => this.charset.encode(line).toString('latin1') + this.lineEnd);
    const lines = [...this.lines, ...extra].filter((line) => line !== '');
    const ended = lines.map((line, at) =>
      at === lines.length - 1 || /[\r\n]$/.test(line) ? line : line + this.lineEnd,
    );
    return this.save(Buffer.from(ended.join('') + this.padding, 'latin1'));
  }
}
