// The encodings in which editors save text.
import { isAscii } from 'node:buffer';
import { type Charset, latin1 } from '../../runtime/charset.js';

/** Says why a file is no text that can be used. */
export class UnreadableText extends Error {}

function startsWith(bytes: Buffer, ...marks: number[]): boolean {
  return marks.every((mark, at) => bytes[at] === mark);
}

function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff))
    throw new UnreadableText('it is UTF-32; save it as UTF-8');
  if (startsWith(bytes, 0xff, 0xfe) || (bytes[0] && bytes[1] === 0 && bytes[3] === 0)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff) || (bytes[1] && bytes[0] === 0 && bytes[2] === 0)) return 'utf-16be';
  return undefined;
}

/** The text without a byte-order mark, in the dirfile's own charset. */
export function decodeText(bytes: Buffer, charset: Charset): Buffer {
  const order = utf16Order(bytes);
  if (!order && !startsWith(bytes, 0xef, 0xbb, 0xbf)) return bytes;
  try {
    return charset.encode(new TextDecoder(order ?? 'utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    if (!order) return bytes.subarray(3);
    throw new UnreadableText(
      `it looks like UTF-16 but cannot be read as that (${(error as Error).message}); save it as UTF-8`,
    );
  }
}

/** What undoes `decodeText`, for text that is to be saved as `saved` was. */
export function saverLike(saved: Buffer, charset: Charset): (text: Buffer) => Buffer {
  const order = utf16Order(saved);
  if (order) {
    const mark = startsWith(saved, 0xff, 0xfe) || startsWith(saved, 0xfe, 0xff) ? '\ufeff' : '';
    return (text) => {
      const decoded = charset.decode(text);
      if (/\p{Surrogate}/u.test(decoded))
        throw new TypeError('the fragment is UTF-16, which cannot hold bytes that are not text');
      const bytes = Buffer.from(mark + decoded, 'utf16le');
      return order === 'utf-16be' ? bytes.swap16() : bytes;
    };
  }
  if (!startsWith(saved, 0xef, 0xbb, 0xbf)) return (text) => text;
  const rest = saved.subarray(3);
  const wasRecoded = charset === latin1 && (isAscii(rest) || !decodeText(saved, charset).equals(rest));
  return (text) => Buffer.concat([saved.subarray(0, 3), wasRecoded ? Buffer.from(charset.decode(text)) : text]);
}
