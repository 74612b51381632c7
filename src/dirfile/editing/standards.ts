// Rewrites every fragment in the syntax of one Standards Version.
import * as gd from '../../c/index.js';
import { requireCount } from '../basics/arguments.js';
import { GetDataError } from '../basics/errors.js';
import { allDefinitions, type Definition, lineDifference } from '../format/definition.js';
import { currentStandards } from '../format/fragments.js';
import { cutLine, freshLine, joinLine, tryLine } from '../format/line-writing.js';
import { spellText } from '../format/literals.js';
import * as own from '../session/bindings.js';
import { Opening } from '../session/opening.js';
import { Edit, FIRST_VERSION_WITH_VERSION, LATEST_VERSION } from './edit.js';

/** The version that brought each directive that can go without loss when it says what is the default. */
const BROUGHT_BY: Record<string, number> = { ENDIAN: 5, ENCODING: 6, PROTECT: 6, REFERENCE: 6, NAMESPACE: 10 };
const DIRECTIVES = ['ENCODING', 'ENDIAN', 'FRAMEOFFSET', 'HIDDEN', 'INCLUDE', 'NAMESPACE', 'PROTECT', 'REFERENCE'];

function requireConformance(opening: Opening, version: number): void {
  const present = currentStandards(opening);
  try {
    opening.run((D) => gd.gd_dirfile_standards(D, version));
  } finally {
    own.gdw_set_standards(opening.handle, present);
  }
}

function rewriteEntry({ opening, draft }: Edit, entry: Definition, version: number): void {
  const site = draft.siteOf(entry);
  const place = { ...site.place, version, namespace: version < LATEST_VERSION ? '' : site.place.namespace };
  const isRight = (line: string | undefined): boolean => {
    const parsed = line !== undefined && tryLine(opening, place, line);
    return !!parsed && !(parsed instanceof Error) && lineDifference(entry, parsed) === undefined;
  };
  const line = isRight(site.line) ? site.line : freshLine(draft.speller(place), entry, cutLine(site.line, site.place));
  if (line !== site.line && !isRight(line)) {
    throw new GetDataError(
      gd.GD_E_ARGUMENT,
      `Standards Version ${version} cannot express ${entry.name}. Nothing was changed.`,
    );
  }
  draft.put(entry.fragment, site.number, [line as string]);
}

function rewriteDirectives(edit: Edit, fragment: number, version: number): void {
  const { draft } = edit;
  const hasVersion = version >= FIRST_VERSION_WITH_VERSION;
  for (const directive of draft.directivesOf(fragment)) {
    const { keyword, number, line, place } = directive;
    if (keyword === 'VERSION' || version < BROUGHT_BY[keyword]) draft.put(fragment, number, []);
    else if (DIRECTIVES.includes(keyword)) {
      const pieces = cutLine(line, place);
      const values = draft.valuesOf(directive).map((value, at) => spellText(value, version) ?? pieces.tokens[at + 1]);
      draft.put(fragment, number, [joinLine(pieces, [hasVersion ? `/${keyword}` : keyword, ...values])]);
    }
  }
  const { encoding } = edit.stateOf(fragment);
  // Unencoded files are found without being announced.
  if (version < BROUGHT_BY.ENCODING && encoding === gd.GD_UNENCODED)
    edit.intent.setSettings(fragment, { encoding: undefined });
  if (hasVersion) draft.putFirst(fragment, `/VERSION ${version}`);
}

export function changeStandards(edit: Edit, version: number): void {
  const { opening, draft } = edit;
  requireCount(version, 'standards');
  requireConformance(opening, version);
  // Of the fragments made from one file, the first stands for all.
  const fragments = [...draft.states.keys()].filter(
    (index) => opening.texts.fragments.findIndex(({ identity }) => identity === draft.fileOf(index).identity) === index,
  );
  for (const fragment of fragments) {
    edit.touch(fragment);
    draft.closeEnd(fragment);
  }
  for (const entry of allDefinitions(opening)) {
    if (entry.type !== 'INDEX' && fragments.includes(entry.fragment)) rewriteEntry(edit, entry, version);
  }
  for (const fragment of fragments) rewriteDirectives(edit, fragment, version);
  edit.needsParsing();
  edit.referenceIsSettled = version < BROUGHT_BY.REFERENCE;
  edit.afterwards = (fresh) => own.gdw_set_standards(fresh.handle, version);
}
