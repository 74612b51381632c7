// Deleting entries.
import * as gd from '../../c/index.js';
import { checkOptions } from '../basics/arguments.js';
import { GetDataError, refuse } from '../basics/errors.js';
import { type Definition, definitionOf, familyOf, findDefinition, type Part } from '../format/definition.js';
import type { Session } from '../session/session.js';
import { referenceLines } from './directives.js';
import { Edit } from './edit.js';
import { refuseInUse, renamedCode, usersOf } from './uses.js';

/** The options of `delete`. */
export interface DeleteOptions {
  /** Also delete a RAW field's file. */
  data?: boolean;
  /** Also delete the field's metafields. */
  metafields?: boolean;
  /** Replace references to a scalar by its value. */
  dereference?: boolean;
  /** Delete it even if other fields are made from it. */
  force?: boolean;
}

/** The user's parts, with values in place of the scalars that are to go. */
function dereferenced(session: Session, user: Definition, isGoing: (part: Part) => boolean): Part[] {
  const values = (findDefinition(session, user.name, true) as Definition).parts;
  return user.parts.map((part, at) => {
    if (!('index' in part) || !isGoing(part)) return part;
    const length = gd.gd_array_len(session.D, session.resolve(part.code) ?? '');
    if ((part.index ?? 0) >= length)
      refuse(`${user.name} needs element ${part.index} of ${part.code}, which has no such value`);
    return values[at];
  });
}

export function deleteEntry(edit: Edit, name: string, options: DeleteOptions): void {
  const { session } = edit;
  checkOptions(options, { data: 'boolean', metafields: 'boolean', dereference: 'boolean', force: 'boolean' });
  const head = definitionOf(session, name);
  if (head.type === 'INDEX')
    throw new GetDataError(gd.GD_E_BAD_FIELD_TYPE, 'INDEX is part of every dirfile, and cannot be deleted');
  edit.touch(head.fragment);
  edit.expected.mayBreakUsers = options.force ?? false;
  const family = familyOf(session, head);
  if (family.length > 1 && !options.metafields)
    refuse(`Cannot delete field ${name} with metafields; pass metafields: true`, gd.GD_E_DELETE);

  const isGoing = (part: Part): boolean =>
    'code' in part && renamedCode(session, part.code, head.name, head.name) !== undefined;
  for (const user of usersOf(session, head.name)) {
    edit.needsParsing();
    if (family.some((member) => member.name === user.name)) continue;
    const parts = options.dereference ? dereferenced(session, user, isGoing) : user.parts;
    if (!options.force && parts.some(isGoing)) refuseInUse(user.name, head.name);
    if (parts.some((part, at) => part !== user.parts[at])) edit.redefine(user, { ...user, parts });
  }
  for (const member of family.toReversed()) edit.remove(member);
  if (head.type !== 'RAW' && head.type !== 'ALIAS') return;

  for (const { line, code } of referenceLines(edit)) {
    if (code === head.name || session.resolve(code) === head.name) edit.erase(line);
  }
  if (edit.reference === head.name) edit.reference = null;
  if (head.type !== 'RAW' || !options.data) return;
  edit.data.deleted.push(head.name);
  edit.writesAtOnce = true;
}
