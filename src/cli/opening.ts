// The options with which the commands read a dirfile that is not quite in order, without changing it.
import { GetDataError, type OpenOptions } from '../dirfile/index.js';
import { warn } from './usage.js';

export const OPEN_OPTIONS = { lenient: { type: 'boolean' } } as const;

export const OPEN_HELP = `  --lenient                    skip the format's bad lines and missing fragments, with a warning
`;

export interface OpenFlags {
  lenient?: boolean;
}

function leniency(): OpenOptions {
  return {
    onSyntaxError({ message }) {
      warn(`skipped a line. ${message}`);
      return 'ignore';
    },
  };
}

/** Calls `open` with the options that the flags stand for. */
export async function withOpenFlags<T>(flags: OpenFlags, open: (options: OpenOptions) => T | Promise<T>): Promise<T> {
  try {
    return await open(flags.lenient ? leniency() : {});
  } catch (error) {
    if (error instanceof GetDataError && error.code === 'GD_E_FORMAT' && !flags.lenient)
      error.message += `\nPass --lenient to read the rest of the dirfile without it.`;
    throw error;
  }
}
