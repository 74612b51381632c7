import { isUtf8 } from 'node:buffer';

/** How the bytes of names and strings become JavaScript text, and back. */
export interface Charset {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

/** A byte that is not UTF-8 stands as this lone surrogate plus its value, as in Python. */
const ESCAPE_BASE = 0xdc00;
const LONE_SURROGATE = /(\p{Surrogate})/u;

function decodeWithEscapes(bytes: Buffer): string {
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((size) => isUtf8(bytes.subarray(at, at + size)));
    text += length ? bytes.toString('utf8', at, at + length) : String.fromCharCode(ESCAPE_BASE + bytes[at]);
    at += length ?? 1;
  }
  return text;
}

function escapedByte(surrogate: string): Buffer {
  const byte = surrogate.charCodeAt(0) - ESCAPE_BASE;
  if (byte < 0x80 || byte > 0xff) {
    throw new TypeError(
      `the text holds half of a surrogate pair, ${JSON.stringify(surrogate)}, which has no UTF-8 form`,
    );
  }
  return Buffer.of(byte);
}

/** UTF-8 that loses no byte. */
export const utf8: Charset = {
  decode(bytes) {
    const text = bytes.toString();
    return text.includes('\ufffd') ? decodeWithEscapes(bytes) : text;
  },
  encode(text) {
    if (!LONE_SURROGATE.test(text)) return Buffer.from(text);
    return Buffer.concat(
      text.split(LONE_SURROGATE).map((part, index) => (index % 2 ? escapedByte(part) : Buffer.from(part))),
    );
  },
};

export const latin1: Charset = {
  decode: (bytes) => bytes.toString('latin1'),
  encode(text) {
    const foreign = /[\u0100-\u{10ffff}]/u.exec(text);
    if (foreign) throw new TypeError(`${JSON.stringify(text)} holds "${foreign[0]}", which Latin-1 lacks`);
    return Buffer.from(text, 'latin1');
  },
};

/** Text from `utf8.decode` as Node's fs takes it. */
export function toHostPath(path: string): string | Buffer {
  return LONE_SURROGATE.test(path) ? utf8.encode(path) : path;
}
