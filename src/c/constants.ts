import * as header from '../../wasm/out/constants.js';

export * from '../../wasm/out/constants.js';

/** The size in bytes of one sample of `type`. */
export function GD_SIZE(type: number): number {
  return type & (header.GD_SIZE8 | header.GD_SIZE16 | header.GD_SIZE32 | header.GD_SIZE64 | header.GD_SIZE128);
}
