// Each fragment's settings as the format states them, without the guesses that GetData makes later.
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';

export interface FragmentState {
  /** -1 for the format file. */
  parent: number;
  encoding: number;
  byteOrder: number;
  frameOffset: bigint;
  protection: number;
  /** The file's time when it was read, in seconds. */
  time: number;
  /** These three include the parents'. */
  namespace: string;
  prefix: string;
  suffix: string;
  /** As its /INCLUDE line has it. */
  file: string;
  /** What follows the name of an encoding. */
  encodingData: string;
}

export function fragmentStates(handle: Handle): FragmentState[] {
  return own
    .gdw_describe_fragments(handle.D)
    .all()
    .map((record) => {
      const [parent, encoding, byteOrder, frameOffset, protection, time, ...texts] = record.map(({ text }) => text);
      const [namespace, prefix, suffix, file, encodingData] = texts;
      return {
        parent: Number(parent),
        encoding: Number(encoding),
        byteOrder: Number(byteOrder),
        frameOffset: BigInt(frameOffset),
        protection: Number(protection),
        time: Number(time),
        ...{ namespace, prefix, suffix, file, encodingData },
      };
    });
}

/** A fragment and all that it includes, in the order of parsing. One included since opening has a later index. */
export function subtreeOf(states: readonly FragmentState[], root: number): number[] {
  const children = states.map((): number[] => []);
  states.forEach(({ parent }, index) => children[parent]?.push(index));
  const walk = (index: number): number[] => [index, ...children[index].flatMap(walk)];
  return walk(root);
}
