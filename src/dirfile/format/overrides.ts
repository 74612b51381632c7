// What the options `define` and `tableFolders` change in an open handle. The format's text stays as it is.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { GetDataError } from '../basics/errors.js';
import { explainSyntaxError } from '../basics/syntax-errors.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';
import { exists } from '../storage/files.js';
import { allDefinitions, type Definition, findDefinition, splitName } from './definition.js';
import { tryLine } from './line-writing.js';

const CONTEXT = { fragment: 0, version: gd.GD_DIRFILE_STANDARDS_VERSION, namespace: '' };

function obstacleTo(handle: Handle, { name, type }: Definition): string | undefined {
  if (type === 'RAW') return 'only derived fields and scalars can be defined, and not RAW fields';
  const { parent } = splitName(name);
  const parentType = parent === undefined ? undefined : (findDefinition(handle, parent)?.type ?? 'missing');
  if (parentType === 'missing' || parentType === 'ALIAS') return `there is no field ${parent} for it to belong to`;
  const old = findDefinition(handle, name)?.type;
  if (old === 'RAW' || old === 'INDEX' || old === 'ALIAS' || (old && type === 'ALIAS'))
    return `${name} is already defined as ${old}. Choose another name`;
  return undefined;
}

/** No field has looked up its inputs yet, so an entry may be replaced by one of any other type. */
function define(handle: Handle, line: string): void {
  const failure = (problem: string): Error => new GetDataError(gd.GD_E_BAD_ENTRY, `Cannot define a field: ${problem}`);
  if (/[\r\n]/.test(line.trim())) throw failure(`${JSON.stringify(line)} is more than one line`);
  const parsed = tryLine(handle, CONTEXT, line);
  if (parsed instanceof GetDataError) throw failure(explainSyntaxError(parsed.message, line));
  const obstacle = obstacleTo(handle, parsed);
  if (obstacle) throw failure(`${obstacle}. The line is ${JSON.stringify(line)}`);
  own.gdw_apply_line(handle.D, CONTEXT.fragment, CONTEXT.version, CONTEXT.namespace, line);
}

function findMissingTables(handle: Handle, folders: readonly string[]): void {
  const isThere = (file: string | null): boolean => file !== null && exists(toHostPath(file));
  for (const { name, parts } of allDefinitions(handle, gd.GD_LINTERP_ENTRY)) {
    if (isThere(gd.gd_linterp_tablename(handle.D, name))) continue;
    // The path may be that of another operating system.
    const baseName = path.win32.basename((parts[1] as { text: string }).text);
    const found = folders.map((folder) => `${folder}${path.sep}${baseName}`).find(isThere);
    // A folder that cannot be entered counts as missing, and is no failure of the next call.
    handle.disk.takeFailure();
    if (found) handle.run((D) => own.gdw_set_table_file(D, name, found));
  }
}

/** Call it on a handle that has just been opened. */
export function applyOverrides(handle: Handle): void {
  const { definitions, tableFolders } = handle.settings;
  for (const line of definitions) define(handle, line);
  if (tableFolders.length > 0) findMissingTables(handle, tableFolders);
}
