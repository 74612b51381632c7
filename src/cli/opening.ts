// The options with which the commands read a dirfile that is not quite in order, without changing it.
import fs from 'node:fs';
import { GetDataError, type OpenOptions } from '../dirfile/index.js';
import { warn } from './usage.js';

export const OPEN_OPTIONS = {
  tables: { type: 'string', multiple: true },
  define: { type: 'string', multiple: true },
  lenient: { type: 'boolean' },
} as const;

export const OPEN_HELP = `  --tables FOLDER              where else to look for a lookup table that is missing. It may be repeated
  --define LINE                add or replace a derived field or scalar, for this command only. It may be repeated
  --lenient                    skip the format's bad lines and missing fragments, with a warning
`;

export interface OpenFlags {
  tables?: string[];
  define?: string[];
  lenient?: boolean;
}

/** The failures that `lenient` gets past. */
const SKIPPABLE = /\. The line is "|included on line \d+ of .*: No such file|holds a NUL byte/s;

const warned = new Set<string>();

/** A dirfile may be opened several times, and each problem is told once. */
const skip: OpenOptions['onSyntaxError'] = ({ message, line }) => {
  if (!warned.has(message)) warn(`skipped ${JSON.stringify(line.slice(0, 80))}. ${message}`);
  warned.add(message);
  return 'ignore';
};

export function openOptionsOf({ tables = [], define, lenient }: OpenFlags): OpenOptions {
  const absent = tables.find((folder) => !fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory());
  if (absent !== undefined) throw new Error(`--tables names ${absent}, which is not a folder`);
  return { tableFolders: tables, define, lenient, onSyntaxError: lenient ? skip : undefined };
}

/** Calls `open` with the options that the flags stand for. */
export async function withOpenFlags<T>(flags: OpenFlags, open: (options: OpenOptions) => T | Promise<T>): Promise<T> {
  try {
    return await open(openOptionsOf(flags));
  } catch (error) {
    if (!(error instanceof GetDataError) || flags.lenient || error.code === 'GD_E_BAD_ENTRY') throw error;
    if (error.code === 'GD_E_BAD_REFERENCE' || SKIPPABLE.test(error.message))
      error.message += '\nPass --lenient to skip that, and read the rest of the dirfile.';
    throw error;
  }
}
