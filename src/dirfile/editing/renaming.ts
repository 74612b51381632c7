// Renaming and moving entries. Their metafields, data and users follow.
import path from 'node:path';
import * as gd from '../../c/index.js';
import { requireString } from '../basics/arguments.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { type Definition, definitionOf, familyOf, type Part, splitName } from '../format/definition.js';
import { codeAt, tokenAt } from '../format/spelling.js';
import type { Session } from '../session/session.js';
import { folderOf } from './data-paths.js';
import { referenceLines, stateOptions } from './directives.js';
import { Edit } from './edit.js';
import { requireFreeName, requireValidName } from './new-names.js';
import { renamedCode, usersOf, withoutPlainSuffixes } from './uses.js';

/** A table's path is relative to its fragment. */
function withSameTable(session: Session, entry: Definition, fragment: number): Part[] {
  const [input, table] = entry.parts;
  if (entry.type !== 'LINTERP' || !('text' in table) || path.isAbsolute(table.text)) return entry.parts;
  const route = path.relative(folderOf(session, fragment), folderOf(session, entry.fragment));
  return route ? [input, { text: `${route.replaceAll(path.sep, '/')}/${table.text}` }] : entry.parts;
}

function relocate(edit: Edit, head: Definition, newName: string, fragment: number): void {
  const { session } = edit;
  const isRenamed = newName !== head.name;
  if (isRenamed) requireFreeName(session, newName);
  const following = (entry: Definition): Part[] =>
    entry.parts.map((part) => {
      const code = 'code' in part && isRenamed ? renamedCode(session, part.code, head.name, newName) : undefined;
      if (code === undefined) return part;
      // "n.r" could also be the real part of a field n.
      const isAmbiguous = entry.type !== 'ALIAS' && code === newName && /.\.[rimaz]$/.test(code);
      return { ...part, code: isAmbiguous ? `${code}.z` : code };
    });

  const family = familyOf(session, head);
  for (const member of family) {
    const parts = following({ ...member, parts: withSameTable(session, member, fragment) });
    const name = newName + member.name.slice(head.name.length);
    edit.redefine(member, withoutPlainSuffixes(edit, { ...member, name, fragment, parts, file: undefined }));
  }
  for (const user of isRenamed ? usersOf(session, head.name) : []) {
    if (!family.some(({ name }) => name === user.name)) edit.redefine(user, { ...user, parts: following(user) });
  }
  for (const { line, code } of isRenamed ? referenceLines(edit) : []) {
    if (code === head.name) edit.writeDirective(line, 'REFERENCE', 6, (speller) => [speller.code('code', newName)]);
  }
  if (edit.reference === head.name) edit.reference = newName;
  if (head.type !== 'RAW') return;
  edit.data.preserved.set(head.name, newName);
  edit.writesAtOnce = true;
}

function movable(session: Session, name: string): Definition {
  const entry = definitionOf(session, name);
  if (entry.type !== 'INDEX') return entry;
  throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, 'INDEX is part of every dirfile, and cannot be renamed or moved');
}

export function renameEntry(edit: Edit, name: string, given: string): void {
  requireString(given, 'the new name');
  const entry = movable(edit.session, name);
  const { parent } = splitName(entry.name);
  const inFamily = parent === undefined ? '' : `${parent}/`;
  const child = given.startsWith(inFamily) ? given.slice(inFamily.length) : given;
  if (child.includes('/')) throw new GetDataError(gd.GD_E_BAD_CODE, `Bad field name: ${given}`);
  if (inFamily + child === entry.name) return;
  requireValidName(edit.session, inFamily + child);
  relocate(edit, entry, inFamily + child, entry.fragment);
}

export function moveEntry(edit: Edit, name: string, fragment: number): void {
  const { session } = edit;
  const entry = movable(session, name);
  edit.stateOf(fragment);
  if (entry.name.includes('/')) refuse(`The metafield ${name} stays with its parent; move that`);
  if (fragment === entry.fragment) return;
  // It leaves one fragment's namespace and affixes, and takes on the other's.
  const from = { ...edit.format.sourceOf(entry).context, namespace: '' };
  const to = { fragment, version: null, namespace: '' };
  const token = tokenAt(session, edit.stateOf(entry.fragment), from, 'name', entry.name) ?? entry.name;
  if (entry.type === 'RAW') {
    edit.touch(fragment);
    stateOptions(edit, fragment);
  }
  relocate(edit, entry, codeAt(session, to, 'name', token), fragment);
}
