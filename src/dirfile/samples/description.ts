// Sums up a dirfile and its fields. What is broken is described as such, and stops nothing else.
import * as gd from '../../c/index.js';
import { toHostPath } from '../../runtime/charset.js';
import { checkOptions, requireString } from '../basics/arguments.js';
import type { Encoding } from '../basics/encodings.js';
import type { Entry } from '../basics/entry.js';
import { GetDataError } from '../basics/errors.js';
import { nameOf, SAMPLE_TYPES, type SampleType } from '../basics/names.js';
import { allDefinitions, type Definition } from '../format/definition.js';
import { aliasTargetOf, entryOf, fileOfField, hasField } from '../format/entries.js';
import { type Fragment, listFragments } from '../format/fragments.js';
import { type InputNode, ofType, requireTractable } from '../format/inputs.js';
import { list, match } from '../format/listing.js';
import { metafieldText, readArray } from '../format/scalars.js';
import { stampOfFile } from '../session/data-files.js';
import { startOf } from '../session/extents.js';
import type { Session } from '../session/session.js';
import { quietly, statusOf } from '../storage/files.js';
import { read, readStrings } from './reading.js';

/** One field, as `describe` lists it. */
export interface FieldDescription {
  /** The name that it is listed by, or was asked for by. */
  name: string;
  /** The type of its entry. For an alias, that of its target. */
  type?: Entry['type'];
  /** Why it cannot be read, if it cannot. Then it has none of the members from `dataType` to `values`. */
  problem?: string;
  /** The problem is that a data file or an input field is not there, and not that something is damaged. */
  isMissing?: boolean;
  /** The type of its values. */
  dataType?: SampleType | 'string';
  /** A vector's rate. */
  samplesPerFrame?: number;
  /** A vector's first sample that holds data. */
  firstSample?: number;
  /** For a vector, the number of samples up to its end. For a scalar, the number of elements. */
  length?: number;
  /** A scalar's first few values, as text. */
  values?: string[];
  /** The text of its metafield `units`. */
  units?: string;
  /** The text of its metafield `quantity`. */
  quantity?: string;
}

/** A dirfile, as `describe` sums it up. */
export interface Description {
  /** The path that was opened, made absolute. */
  path: string;
  /** The number of frames, or `null` if they cannot be counted. */
  frames: number | null;
  /** Why the frames cannot be counted. */
  problem?: string;
  /** The size of its fragments, data files and lookup tables. */
  bytes: number;
  /** The encodings of its fragments, each once. */
  encodings: Encoding[];
  /** Its format files. */
  fragments: Fragment[];
  /** Its fields, without metafields and hidden ones. */
  fields: FieldDescription[];
}

/** The options of `describe`. */
export interface DescribeOptions extends DescribeFieldOptions {
  /** Lists only the fields whose names match. */
  match?: RegExp;
}

/** The options of `describeField`. */
export interface DescribeFieldOptions {
  /** Measures `length` no further than the start of this frame, which spares decoding the rest of a compressed file. */
  endFrame?: number;
}

const MOST_VALUES = 6;

function orProblem<T>(find: () => T): T | { problem: string } {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    return { problem: error.message };
  }
}

function scalarContents(entry: Extract<Entry, { value: unknown } | { values: unknown }>): Partial<FieldDescription> {
  const width = 'values' in entry && 'dataType' in entry && entry.dataType.startsWith('complex') ? 2 : 1;
  const all: ArrayLike<unknown> = 'values' in entry ? entry.values : [entry.value];
  const spell = (at: number): string =>
    width === 2 ? `${all[2 * at]};${all[2 * at + 1]}` : [all[at]].flat().join(';');
  const length = all.length / width;
  return {
    dataType: 'dataType' in entry ? entry.dataType : 'string',
    length,
    values: Array.from({ length: Math.min(length, MOST_VALUES) }, (_, at) => spell(at)),
  };
}

function vectorContents(session: Session, name: string, endFrame: number): Partial<FieldDescription> {
  const plan = session.plans.of(name);
  const firstSample = startOf(session, plan);
  const length = session.endUpTo(plan, endFrame * plan.perFrame);
  // A lookup table may be first opened by a read.
  if (!plan.isRaw && ofType(requireTractable(session, name), gd.GD_LINTERP_ENTRY).length > 0)
    (plan.nativeType === gd.GD_STRING ? readStrings : read)(session, name, { firstSample, samples: 1 });
  const dataType = nameOf(SAMPLE_TYPES, plan.nativeType) ?? 'string';
  return { dataType, samplesPerFrame: plan.perFrame, firstSample, length };
}

/** Tells a field whose samples are absent from one that is broken in some other way. */
function explained(session: Session, name: string, problem: string): Partial<FieldDescription> {
  const nodes = orProblem(() => requireTractable(session, name));
  if ('problem' in nodes) return { problem };
  const isNamed = ({ entry }: InputNode): boolean =>
    'table' in entry && problem.includes(`${entry.table}: No such file`);
  if (nodes.some(isNamed))
    return { problem: `${problem}. If the table is in another folder, name that with --tables or tableFolders.` };
  const lacksInput = ({ entry }: InputNode): boolean =>
    'in_fields' in entry && entry.in_fields.some((input) => !hasField(session, input));
  const isMissing =
    nodes.some(lacksInput) || orProblem(() => session.plans.of(name).files.every(stampOfFile)) === false;
  return isMissing ? { problem, isMissing } : { problem };
}

function entryFor(session: Session, name: string): Entry {
  const target = session.resolve(name);
  if (target !== null) return entryOf(session, target);
  const missing = orProblem(() => aliasTargetOf(session, name));
  if (typeof missing !== 'string') return entryOf(session, name);
  throw new GetDataError(gd.GD_E_BAD_CODE, `${name} is an alias of ${missing}, which is not defined`);
}

export function describeField(session: Session, name: string, options: DescribeFieldOptions): FieldDescription {
  requireString(name, 'the field');
  checkOptions(options, { endFrame: 'count' });
  const entry = orProblem(() => entryFor(session, name));
  if ('problem' in entry) return { name, ...entry };
  const isPart = /\.[rima]$/.test(name) && session.resolve(name.slice(0, -2)) === entry.name;
  const contents: Partial<FieldDescription> = orProblem(() => {
    if (!('value' in entry || 'values' in entry)) return vectorContents(session, name, options.endFrame ?? Infinity);
    if (!isPart || entry.type !== 'CARRAY') return scalarContents(entry);
    return scalarContents({ ...entry, dataType: 'float64', values: readArray(session, name, {}) });
  });
  if (contents.problem !== undefined) Object.assign(contents, explained(session, name, contents.problem));
  // The argument of a field is an angle, whatever the field is.
  const texts = (isPart && name.endsWith('.a') ? [] : ['units', 'quantity']).map((metafield) => [
    metafield,
    metafieldText(session, name, metafield),
  ]);
  return { name, type: entry.type, ...contents, ...Object.fromEntries(texts.filter(([, text]) => text !== undefined)) };
}

function bytesOf(session: Session, fragments: readonly Fragment[]): number {
  const stored = (['RAW', 'LINTERP'] as const).flatMap((type) =>
    match(session, /^/, { type, hidden: true, aliases: false }),
  );
  const files = [
    ...fragments.map(({ path }) => path),
    ...stored.map((name) => orProblem(() => fileOfField(session, name))),
  ];
  return [...new Set(files)].reduce(
    (sum: number, file) =>
      sum + (typeof file === 'string' ? (quietly(() => statusOf(toHostPath(file)))?.size ?? 0) : 0),
    0,
  );
}

/** GetData does not list an alias whose target is missing. */
function namesOf(session: Session): string[] {
  const isBroken = ({ name, hidden }: Definition): boolean =>
    !hidden && !name.includes('/') && !hasField(session, name);
  const broken = allDefinitions(session, gd.GD_ALIAS_ENTRY).filter(isBroken);
  return [...new Set([...list(session, {}), ...broken.map(({ name }) => name)])];
}

/** A dirfile may have more fields than the process may open files, so each field's are closed again. */
function describeAndClose(session: Session, name: string, endFrame?: number): FieldDescription {
  const description = describeField(session, name, { endFrame });
  if (description.samplesPerFrame !== undefined && !session.settings.write)
    for (const file of session.plans.of(name).files) session.files.close(file);
  return description;
}

export function describe(session: Session, path: string, options: DescribeOptions): Description {
  checkOptions(options, { match: 'any', endFrame: 'count' });
  const { match: pattern = /^/ } = options;
  if (Object.prototype.toString.call(pattern) !== '[object RegExp]') throw new TypeError('match must be a RegExp');
  const [frames, fragments] = [orProblem(() => session.countFrames()), listFragments(session)];
  return {
    path,
    ...(typeof frames === 'number' ? { frames } : { frames: null, ...frames }),
    bytes: bytesOf(session, fragments),
    encodings: [...new Set(fragments.flatMap(({ encoding }) => encoding ?? []))],
    fragments,
    fields: namesOf(session)
      .filter((name) => name.search(pattern) >= 0)
      .map((name) => describeAndClose(session, name, options.endFrame)),
  };
}
