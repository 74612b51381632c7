import { type Encoding, ENCODINGS } from '../dirfile/basics/encodings.js';
import { UsageError } from './usage.js';

export const ENCODING_NAMES = Object.keys(ENCODINGS).join(', ');

export function parseEncoding(name: string | undefined): Encoding | undefined {
  if (name === undefined || Object.hasOwn(ENCODINGS, name)) return name as Encoding | undefined;
  throw new UsageError(`--encoding takes ${ENCODING_NAMES}, not "${name}"`);
}
