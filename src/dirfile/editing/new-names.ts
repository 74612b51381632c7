// Names that an edit gives to entries.
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import { findDefinition, splitName } from '../format/definition.js';
import { currentStandards } from '../format/fragments.js';
import type { Session } from '../session/session.js';

export function requireWholeName(name: string): void {
  if (/(^|[./])\.|\.($|\/)/.test(name)) {
    throw new GetDataError(
      gd.GD_E_BAD_CODE,
      `Bad field name: ${name}; a dot must stand between a namespace and a name`,
    );
  }
}

/** Refuses what the parser would let pass where no /VERSION is in force, though no recent version allows it. */
export function requireValidName(session: Session, name: string, status: gd.ErrorCode = gd.GD_E_BAD_CODE): void {
  requireWholeName(name);
  const { parent, own: child } = splitName(name);
  const reserved = currentStandards(session) < 5 ? /[/\p{Cc}]/u : /[/\p{Cc}<>;|&]/u;
  if (parent === '' || child === '' || reserved.test(child)) throw new GetDataError(status, `Bad field name: ${name}`);
}

export function requireFreeName(session: Session, name: string, status: gd.ErrorCode = gd.GD_E_DUPLICATE): void {
  if (findDefinition(session, name)) throw new GetDataError(status, `Field code already present: ${name}`);
}

/** GetData follows aliases by recursion, which a loop can make endless. */
export function requireNoAliasLoop(session: Session, name: string, target: string): void {
  const seen = new Set([name]);
  for (let code: string | null = target; code !== null; code = gd.gd_alias_target(session.D, code)) {
    if (seen.has(code)) {
      throw new GetDataError(gd.GD_E_RECURSE_LEVEL, `An alias ${name} for ${target} would lead round in a loop`);
    }
    seen.add(code);
  }
}
