// Keeps what is written into a format file readable, and users' text as text.
import * as gd from '../../c/index.js';
import { GetDataError } from '../errors.js';
import type { Session } from '../session.js';

const FIRST_VERSION_WITH_QUOTING = 6;

/** The version in which metadata will be written, even if the metadata no longer conforms to it. */
export function currentStandards(session: Session): number {
  return session.native('gdw_standards');
}

/** GetData writes the version that it was opened with, whatever has been added since. */
export function raiseStandardsIfNeeded(session: Session): void {
  const current = currentStandards(session);
  if (current === gd.GD_DIRFILE_STANDARDS_VERSION) return;
  if (gd.gd_dirfile_standards(session.handle, gd.GD_VERSION_CURRENT) >= 0) return;
  if (gd.gd_dirfile_standards(session.handle, gd.GD_VERSION_LATEST) > current) return;
  session.native('gdw_set_standards', current);
  throw new GetDataError(gd.GD_E_ARGUMENT, `The metadata no longer fits Standards Version ${current} or any later one, so it was not written`);
}

/** Before Version 6 nothing is quoted, so such text would become other tokens, or other lines. */
export function requireQuotable(session: Session, ...texts: unknown[]): void {
  const unsafe = texts.flat().find((text) => typeof text === 'string' && /[\s#"\\\p{Cc}]/u.test(text));
  if (unsafe === undefined || currentStandards(session) >= FIRST_VERSION_WITH_QUOTING) return;
  throw new GetDataError(
    gd.GD_E_ARGUMENT,
    `Standards Version ${currentStandards(session)} cannot store ${JSON.stringify(unsafe)}; set dirfile.standards = ${gd.GD_DIRFILE_STANDARDS_VERSION} first`,
  );
}

/** GetData would take further lines for surplus tokens, and drop them. */
export function requireOneLine(spec: string): void {
  if (!/[\r\n]/.test(spec.trimEnd())) return;
  throw new GetDataError(gd.GD_E_FORMAT, `A field specification is one line, but this holds a line break: ${JSON.stringify(spec)}`);
}

/** GetData takes a name with an empty namespace, and then writes another name, or one that it cannot parse. */
export function requireWholeName(name: string): void {
  if (/(^|[./])\.|\.($|\/)/.test(name)) throw new GetDataError(gd.GD_E_BAD_CODE, `Bad field name: ${name}; a dot must stand between a namespace and a name`);
}
