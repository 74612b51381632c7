// Finds the entries that cannot be read whatever the data files hold.
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import type { Handle } from '../handle/handle.js';
import { tableBytes } from '../storage/text-files.js';
import type { Definition } from './definition.js';
import { validate } from './inputs.js';

/** An entry that cannot be read. */
export interface BrokenField {
  /** Its name. */
  field: string;
  /** Why not. */
  problem: string;
}

/** The entries whose inputs, parameters or lookup tables are missing or malformed. */
export function brokenEntries(handle: Handle, entries: readonly Definition[]): (BrokenField & { isTable: boolean })[] {
  const tables = new Map<string, string | undefined>();
  const problemWithTable = (name: string): string | undefined => {
    const file = handle.run((D) => gd.gd_linterp_tablename(D, name)) as string;
    if (!tables.has(file)) tables.set(file, tableBytes(file, handle.settings.charset).problem);
    return tables.get(file);
  };
  return entries.flatMap(({ name: field, type }) => {
    let isTable = false;
    try {
      validate(handle, field);
      isTable = type === 'LINTERP';
      const problem = isTable ? problemWithTable(field) : undefined;
      return problem === undefined ? [] : { field, problem, isTable };
    } catch (error) {
      if (error instanceof GetDataError) return { field, problem: error.message, isTable };
      throw error;
    }
  });
}
