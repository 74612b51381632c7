// Keeps what is written into a format file readable, and users' text as text.
import * as gd from '../../c/index.js';
import { GetDataError } from '../basics/errors.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';

const FIRST_VERSION_WITH_QUOTING = 6;

/** The version in which metadata will be written, even if the metadata no longer conforms to it. */
export function currentStandards(opening: Opening): number {
  return opening.run(own.gdw_standards);
}

/** GetData writes the version that it was opened with, whatever has been added since. */
export function raiseStandardsIfNeeded(opening: Opening): void {
  const current = currentStandards(opening);
  if (current === gd.GD_DIRFILE_STANDARDS_VERSION) return;
  if (gd.gd_dirfile_standards(opening.handle, gd.GD_VERSION_CURRENT) >= 0) return;
  if (gd.gd_dirfile_standards(opening.handle, gd.GD_VERSION_LATEST) > current) return;
  opening.run((D) => own.gdw_set_standards(D, current));
  throw new GetDataError(
    gd.GD_E_ARGUMENT,
    `The metadata no longer fits Standards Version ${current} or any later one, so it was not written`,
  );
}

/** Before Version 6 nothing is quoted, so such text would become other tokens, or other lines. */
export function requireQuotable(opening: Opening, ...texts: unknown[]): void {
  const unsafe = texts.flat().find((text) => typeof text === 'string' && /[\s#"\\\p{Cc}]/u.test(text));
  if (unsafe === undefined || currentStandards(opening) >= FIRST_VERSION_WITH_QUOTING) return;
  throw new GetDataError(
    gd.GD_E_ARGUMENT,
    `Standards Version ${currentStandards(opening)} cannot store ${JSON.stringify(unsafe)}; set dirfile.standards = ${gd.GD_DIRFILE_STANDARDS_VERSION} first`,
  );
}

/** GetData would take further lines for surplus tokens, and drop them. */
export function requireOneLine(spec: string): void {
  if (!/[\r\n]/.test(spec.trimEnd())) return;
  throw new GetDataError(
    gd.GD_E_FORMAT,
    `A field specification is one line, but this holds a line break: ${JSON.stringify(spec)}`,
  );
}

/** GetData takes a name with an empty namespace, and then writes another name, or one that it cannot parse. */
export function requireWholeName(name: string): void {
  if (/(^|[./])\.|\.($|\/)/.test(name))
    throw new GetDataError(
      gd.GD_E_BAD_CODE,
      `Bad field name: ${name}; a dot must stand between a namespace and a name`,
    );
}
