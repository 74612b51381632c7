// Rewrites every fragment in the syntax of one Standards Version.
import * as gd from '../../c/index.js';
import { requireCount } from '../basics/arguments.js';
import { refuse } from '../basics/errors.js';
import { DIRECTIVES } from '../basics/names.js';
import { allDefinitions, type Definition, lineDifference } from '../format/definition.js';
import { currentStandards } from '../format/fragments.js';
import { freshLine, joinLine, splitLine, tryLine } from '../format/line-writing.js';
import { spellText } from '../format/literals.js';
import * as own from '../handle/bindings.js';
import type { Session } from '../session/session.js';
import { Edit, FIRST_VERSION_WITH_VERSION, LATEST_VERSION } from './edit.js';

/** The first version to have each of these. For an older one the line is dropped; the edit is refused if that changes anything. */
const BROUGHT_BY: Record<string, number> = { ENDIAN: 5, ENCODING: 6, PROTECT: 6, REFERENCE: 6, NAMESPACE: 10 };

function requireConformance(session: Session, version: number): void {
  const present = currentStandards(session);
  try {
    session.run((D) => gd.gd_dirfile_standards(D, version));
  } finally {
    own.gdw_set_standards(session.D, present);
  }
}

function rewriteEntry({ session, format }: Edit, entry: Definition, version: number): void {
  const source = format.sourceOf(entry);
  const context = { ...source.context, version, namespace: version < LATEST_VERSION ? '' : source.context.namespace };
  const isRight = (line: string | undefined): boolean => {
    const parsed = line !== undefined && tryLine(session, context, line);
    return !!parsed && !(parsed instanceof Error) && lineDifference(entry, parsed) === undefined;
  };
  const line = isRight(source.line)
    ? source.line
    : freshLine(format.speller(context), entry, splitLine(source.line, source.context));
  if (line !== source.line && !isRight(line))
    refuse(`Standards Version ${version} cannot express ${entry.name}`, gd.GD_E_ARGUMENT);
  format.put(entry.fragment, source.number, [line as string]);
}

function rewriteDirectives(edit: Edit, fragment: number, version: number): void {
  const { format } = edit;
  const hasVersion = version >= FIRST_VERSION_WITH_VERSION;
  for (const directive of format.directivesOf(fragment)) {
    const { keyword, number, line, context } = directive;
    if (keyword === 'VERSION' || version < BROUGHT_BY[keyword]) format.put(fragment, number, []);
    else if (DIRECTIVES.includes(keyword) && keyword !== 'ALIAS' && keyword !== 'META') {
      const pieces = splitLine(line, context);
      const values = format.valuesOf(directive).map((value, at) => spellText(value, version) ?? pieces.tokens[at + 1]);
      format.put(fragment, number, [joinLine(pieces, [hasVersion ? `/${keyword}` : keyword, ...values])]);
    }
  }
  const { encoding } = edit.stateOf(fragment);
  // GetData finds unencoded files without an /ENCODING line.
  if (version < BROUGHT_BY.ENCODING && encoding === gd.GD_UNENCODED)
    edit.expected.setSettings(fragment, { encoding: undefined });
  if (hasVersion) format.putFirst(fragment, `/VERSION ${version}`);
}

export function changeStandards(edit: Edit, version: number): void {
  const { session, format } = edit;
  requireCount(version, 'standards');
  requireConformance(session, version);
  // A file that is included several times is rewritten once.
  const fragments = [...format.states.keys()].filter(
    (index) =>
      session.texts.fragments.findIndex(({ identity }) => identity === format.fileOf(index).identity) === index,
  );
  for (const fragment of fragments) {
    edit.touch(fragment);
    format.closeEnd(fragment);
  }
  for (const entry of allDefinitions(session)) {
    if (entry.type !== 'INDEX' && fragments.includes(entry.fragment)) rewriteEntry(edit, entry, version);
  }
  for (const fragment of fragments) rewriteDirectives(edit, fragment, version);
  edit.needsParsing();
  edit.referenceIsFixed = version < BROUGHT_BY.REFERENCE;
  edit.afterwards = (fresh) => own.gdw_set_standards(fresh.D, version);
}
