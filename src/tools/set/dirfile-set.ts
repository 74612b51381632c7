import * as gd from '../../c/constants.js';
import { checkOptions, requireString } from '../../dirfile/basics/arguments.js';
import { SAMPLE_TYPES } from '../../dirfile/basics/names.js';
import { fitsInMemory } from '../../dirfile/basics/sample-arrays.js';
import { parseOpenOptions } from '../../dirfile/basics/settings.js';
import { piecesOfTimes } from '../../dirfile/tables/at.js';
import { TIMELINE_KINDS } from '../../dirfile/tables/clock/timeline.js';
import { pointsFor } from '../../dirfile/tables/envelope.js';
import { checkFields, checkRate, parseValues, TABLE_KINDS, TABLES_KINDS } from '../../dirfile/tables/options.js';
import { checkBetween, type Span, SPAN_KINDS } from '../../dirfile/tables/span.js';
import { type AnyTable, tableOf } from '../../dirfile/tables/table.js';
import {
  type Abortable,
  type Between,
  type ClockDescription,
  type ClockSegment,
  type ColumnFor,
  type DescribeOptions,
  type Envelope,
  type EnvelopeOptions,
  GetDataError,
  type OpenOptions,
  type SpanOptions,
  type Table,
  type TableOptions,
  type TablesOptions,
  type TimelineOptions,
} from '../../promises/index.js';
import { abortError, copied } from '../../promises/messages.js';
import { captureOptions, failingWith } from '../../promises/streams.js';
import { columnsAt, rowsByPart } from './at.js';
import { envelopeAcross } from './envelope.js';
import { describeIn, FieldSurvey, type SetField, vectorsOf } from './fields.js';
import { type Gap, gapsBetween, inOrder, type Member, memberOf, pathsOf } from './members.js';
import { Opener } from './opener.js';
import { type Part, partsOf, requireClock, spanBetween, timelineAcross } from './parts.js';
import { blank, planFor, put, readPart, type TablePlan } from './reading.js';

/** A dirfile that a set leaves out. */
export interface SkippedDirfile {
  /** Its path. */
  path: string;
  /** Why it cannot be placed among the others. */
  problem: string;
}

/** The options of `DirfileSet.open`: the clock, and the options for reading with which each dirfile is opened. */
export interface DirfileSetOptions extends Omit<
  OpenOptions,
  'write' | 'create' | 'truncate' | 'exclusive' | 'takeOver' | 'durable' | 'exact' | 'prettyPrint'
> {
  /** The clock: a field of every dirfile, by which they are put in order. */
  time: string;
  /**
   * Told of each dirfile that is left out: one whose clock shows no time, or with `lenient` one whose clock cannot be
   * read. Default: a process warning.
   */
  onSkip?: (skipped: SkippedDirfile) => void;
}

/** One dirfile of a set. */
export interface SetMember {
  /** Its path. */
  path: string;
  /** The set's number for its first frame. */
  firstFrame: number;
  /** Its own number for that frame. */
  frameOffset: number;
  /** The number of its frames. */
  frames: number;
  /** The least time that its clock shows. */
  first: number | bigint;
  /** The greatest time that its clock shows. */
  last: number | bigint;
}

/** A set, as `describe` sums it up. */
export interface SetDescription {
  /** The clock's name. */
  time: string;
  /** The number of frames in all. */
  frames: number;
  /** The dirfiles, in the order of their clocks. */
  dirfiles: SetMember[];
  /** The stretches of time between them. */
  gaps: Gap[];
  /** The dirfiles that are left out. */
  skipped: SkippedDirfile[];
  /** The vector fields that any of them lists. */
  fields: SetField[];
}

function warnOfSkip({ path, problem }: SkippedDirfile): void {
  process.emitWarning(`Left out the dirfile ${path}. ${problem}`, { code: 'GETDATA_DIRFILE_SKIPPED' });
}

/**
 * Many dirfiles, such as one for each hour of a night, read as one. Their frames are numbered from 0, one dirfile after
 * another in the order of their clocks. A dirfile is open only while it is being read.
 * @example
 * ```js
 * const night = await DirfileSet.open('2024-01-31', { time: 'time' });
 * const between = { field: 'time', from: new Date('2024-01-31T22:00Z') };
 * const { columns } = await night.table(['time', 'az'], { between });
 * await night.close();
 * ```
 */
export class DirfileSet implements AsyncDisposable {
  readonly #opener: Opener;
  readonly #members: readonly Member[];
  readonly #skipped: readonly SkippedDirfile[];
  /** The fields as they are in the range that was surveyed last, since one range is often read several times. */
  #surveyed = { key: '', fields: new Map<string, SetField>() };

  /** The clock's name. */
  readonly time: string;

  private constructor(opener: Opener, time: string, members: Member[], skipped: SkippedDirfile[]) {
    if (!(opener instanceof Opener)) throw new TypeError('use DirfileSet.open(folder, { time })');
    [this.#opener, this.time, this.#members, this.#skipped] = [opener, time, members, skipped];
  }

  /**
   * Reads each dirfile's clock, and refuses clocks that overlap. Frames that are written later are not seen.
   * @param source A folder that has the dirfiles just below it, or a list of their paths.
   */
  static async open(source: string | URL | readonly (string | URL)[], options: DirfileSetOptions): Promise<DirfileSet> {
    const { time, onSkip = warnOfSkip, threads, ...rest } = options ?? {};
    requireString(time, 'the option time');
    checkOptions({ onSkip, threads }, { onSkip: 'function', threads: 'count' });
    const { write, tableFolders, onSyntaxError, lenient } = parseOpenOptions(rest).settings;
    if (write) throw new TypeError('a set of dirfiles can only be read');
    const opener = new Opener(copied({ ...rest, threads, tableFolders, onSyntaxError }));
    const [members, skipped]: [Member[], SkippedDirfile[]] = [[], []];
    for (const path of pathsOf(source)) {
      const found = await opener
        .using(path, (dirfile) => memberOf(dirfile, time))
        .catch((error) => {
          if (lenient && error instanceof GetDataError) return error.message;
          throw error;
        });
      if (typeof found === 'object') members.push(found);
      else skipped.push({ path, problem: found ?? `Its clock ${time} shows no time.` });
    }
    for (const dirfile of skipped) onSkip({ ...dirfile });
    if (members.length === 0) throw new GetDataError(gd.GD_E_DOMAIN, `No dirfile of the set has a time in ${time}`);
    return new DirfileSet(opener, time, inOrder(members, time), skipped);
  }

  /** The dirfiles, in the order of their clocks. */
  get dirfiles(): SetMember[] {
    return this.#members.map(({ path, start, end, shift, first, last }) => ({
      path,
      firstFrame: start + shift,
      frameOffset: start,
      frames: end - start,
      first,
      last,
    }));
  }

  /** Whether `close` has been called. */
  get closed(): boolean {
    return this.#opener.isClosed;
  }

  /** Lists the dirfiles with their times, the gaps between them, and their vector fields. It opens each dirfile. */
  async describe(options: Pick<DescribeOptions, 'match'> = {}): Promise<SetDescription> {
    const surveys = new Map<string, FieldSurvey>();
    const parts = partsOf(this.#members, {});
    for (const part of parts) {
      const { fields } = await this.#opener.using(part.member.path, (dirfile) => dirfile.describe(options));
      for (const field of fields) {
        if (field.values || field.type === 'INDEX') continue;
        if (!surveys.has(field.name)) surveys.set(field.name, new FieldSurvey(field.name));
        surveys.get(field.name)?.add(field, part);
      }
    }
    return {
      time: this.time,
      frames: parts.reduce((sum, { frames }) => sum + frames, 0),
      dirfiles: this.dirfiles,
      gaps: gapsBetween(this.#members),
      skipped: this.#skipped.map((dirfile) => ({ ...dirfile })),
      fields: [...surveys.values()].map((survey) => survey.result(parts.length)),
    };
  }

  /** Lists the vector fields that any dirfile within a range has. */
  async fields(range: SpanOptions = {}): Promise<string[]> {
    checkOptions(range, SPAN_KINDS);
    const names = new Set<string>();
    for (const { member } of await this.#partsIn(range))
      for (const name of await this.#opener.using(member.path, vectorsOf)) names.add(name);
    return [...names];
  }

  /** Describes fields as they are within a range, which is how a table of that range would have them. */
  async describeFields(fields: readonly string[], range: SpanOptions = {}): Promise<SetField[]> {
    checkFields(fields);
    checkOptions(range, SPAN_KINDS);
    return structuredClone(await this.#survey([...fields], await this.#partsIn(range)));
  }

  /** The times that the set covers: a stretch for each dirfile, and one more for each reset within one. */
  async describeClock(): Promise<ClockDescription> {
    this.#opener.requireOpen();
    const stretches = this.#members.flatMap(({ clock, shift }) =>
      clock.stretches.map((stretch) => ({ ...stretch, firstFrame: stretch.firstFrame + shift })),
    );
    return { ...this.#members[this.#members.length - 1].clock, stretches };
  }

  /** Gives the time of each of the set's frames, as `Dirfile.timeline` does. Every dirfile starts a new segment. */
  async timeline(options: TimelineOptions = {}): Promise<ClockSegment[]> {
    this.#opener.requireOpen();
    checkOptions(options, TIMELINE_KINDS);
    return timelineAcross(this.#opener, this.#members, this.time, { ...options });
  }

  /** Finds the set's frames in which its clock lies within a range. */
  async framesBetween(between: Between): Promise<Span> {
    this.#opener.requireOpen();
    checkBetween(between);
    requireClock(between.field, this.time, 'between');
    return spanBetween(this.#opener, this.#members, copied(between));
  }

  /**
   * Reads several fields as columns of one length, as `Dirfile.table` does. A field is NaN where a dirfile lacks it, and
   * its type is widened to hold the values of all the dirfiles in the range.
   */
  table<const F extends string, const O extends Abortable<TableOptions> = object>(
    fields: readonly F[],
    options?: O,
  ): Promise<Table<F, ColumnFor<O>>>;
  async table(given: readonly string[], givenOptions: Abortable<TableOptions> = {}): Promise<AnyTable> {
    const [fields, [options, signal]] = [copied(given), captureOptions(givenOptions)];
    checkOptions(options, TABLE_KINDS);
    const [plan, parts] = await this.#plan(fields, options, signal);
    if (options.at) return tableOf(fields, await columnsAt(this.#opener, this.#members, plan, { ...options, signal }));
    const rows = parts.reduce(
      (sum, { frames }) => sum + Math.ceil((frames * plan.rowsPerFrame) / plan.framesPerRow),
      0,
    );
    const bytes = plan.columns.map(({ type }) => rows * (type === 'string' ? 8 : gd.GD_SIZE(SAMPLE_TYPES[type])));
    if (
      !fitsInMemory(
        Math.max(...new Set(bytes)),
        bytes.reduce((sum, size) => sum + size),
      )
    )
      throw new RangeError(`A table of ${rows} rows does not fit in memory at once; take it in pieces with tables()`);
    const columns = plan.columns.map((column) => blank(column, rows));
    let row = 0;
    for await (const piece of this.#pieces(plan, parts, { ...options, signal })) {
      fields.forEach((field, at) => put(columns[at], piece.columns[field], row, field));
      row += piece.rows;
    }
    return tableOf(fields, [columns, parts.length > 0 ? parts[0].firstFrame + parts[0].member.shift : 0]);
  }

  /** Reads the rows of {@link DirfileSet.table} a piece at a time. Every piece has the same types. */
  tables<const F extends string, const O extends Abortable<TablesOptions> = object>(
    fields: readonly F[],
    options?: O,
  ): AsyncGenerator<Table<F, ColumnFor<O>>, void, undefined>;
  tables(fields: readonly string[], options: Abortable<TablesOptions> = {}): AsyncGenerator<AnyTable, void, undefined> {
    try {
      return this.#tables(copied(fields), ...captureOptions<TablesOptions>(options));
    } catch (error) {
      return failingWith(error);
    }
  }

  /**
   * Finds each field's least and greatest sample in each of several equal parts of a range of the set's frames, as
   * `Dirfile.envelope` does. A field's rate and type may differ from one dirfile to the next.
   */
  async envelope<const F extends string>(
    fields: readonly F[],
    options: Abortable<EnvelopeOptions> = {},
  ): Promise<Envelope<F>> {
    const [names, [range, signal]] = [copied(fields), captureOptions<EnvelopeOptions>(options)];
    const points = pointsFor(names, range);
    const span = await this.#spanOf(range);
    const parts = partsOf(this.#members, span);
    // It refuses what a table of least values would.
    planFor(await this.#survey(names, parts, signal), { rowsPerFrame: 1, resample: 'min' });
    return envelopeAcross(this.#opener, parts, names, { ...span, points }, signal);
  }

  /** Closes any dirfile that is being read. The set cannot be used afterwards. */
  close(): Promise<void> {
    return this.#opener.close();
  }

  /** Closes the set at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async *#tables(
    fields: readonly string[],
    options: TablesOptions,
    signal?: AbortSignal,
  ): AsyncGenerator<AnyTable, void, undefined> {
    checkOptions(options, TABLES_KINDS);
    const [plan, parts] = await this.#plan(fields, options, signal);
    if (!options.at) return yield* this.#pieces(plan, parts, { ...options, signal });
    for (const [piece, rows] of piecesOfTimes(fields, options))
      yield tableOf(fields, await columnsAt(this.#opener, this.#members, plan, { ...piece, signal }, rows));
  }

  async *#pieces(
    plan: TablePlan,
    parts: Part[],
    options: Abortable<TablesOptions>,
  ): AsyncGenerator<AnyTable, void, undefined> {
    for (const part of parts)
      yield* this.#opener.streaming(part.member.path, (dirfile) => readPart(dirfile, part, this.time, plan, options));
  }

  async #spanOf({ between, firstFrame, frames }: SpanOptions): Promise<Span> {
    this.#opener.requireOpen();
    if (between !== undefined) {
      if ((firstFrame ?? frames) !== undefined) throw new TypeError('between cannot go with firstFrame or frames');
      return this.framesBetween(between);
    }
    const { end, shift } = this.#members[this.#members.length - 1];
    return { firstFrame: firstFrame ?? 0, frames: frames ?? Math.max(end + shift - (firstFrame ?? 0), 0) };
  }

  async #partsIn(range: SpanOptions): Promise<Part[]> {
    return partsOf(this.#members, await this.#spanOf(range));
  }

  async #plan(fields: readonly string[], options: TablesOptions, signal?: AbortSignal): Promise<[TablePlan, Part[]]> {
    checkFields(fields);
    parseValues(fields, options);
    checkRate(options);
    const parts =
      options.at === undefined ? await this.#partsIn(options) : [...rowsByPart(this.#members, fields, options).keys()];
    if (options.at) requireClock(options.at.field, this.time, 'at');
    return [planFor(await this.#survey(fields, parts, signal), options), parts];
  }

  /** A field that no dirfile in the range has takes its type and rate from one that does, so that it too is NaN. */
  async #survey(names: readonly string[], parts: readonly Part[], signal?: AbortSignal): Promise<SetField[]> {
    const key = parts.map(({ member, firstFrame, frames }) => `${firstFrame + member.shift}+${frames}`).join();
    if (this.#surveyed.key !== key) this.#surveyed = { key, fields: new Map() };
    const { fields } = this.#surveyed;
    const surveys = new Map(names.filter((name) => !fields.has(name)).map((name) => [name, new FieldSurvey(name)]));
    const lookIn = async (part: Part, wanted: string[], note: 'add' | 'borrowFrom'): Promise<void> => {
      if (signal?.aborted) throw abortError(signal);
      if (wanted.length === 0) return;
      const found = await this.#opener.using(part.member.path, (dirfile) => describeIn(dirfile, wanted, part));
      for (const field of found) surveys.get(field.name)?.[note](field, part);
    };
    for (const part of parts) await lookIn(part, [...surveys.keys()], 'add');
    for (const member of this.#members) {
      const unknown = [...surveys].flatMap(([name, survey]) => (survey.isKnown ? [] : [name]));
      await lookIn({ member, firstFrame: member.start, frames: 0 }, unknown, 'borrowFrom');
    }
    for (const [name, survey] of surveys) fields.set(name, survey.result(parts.length));
    return names.map((name) => fields.get(name) as SetField);
  }
}
