// A folder of dirfiles, read as one.
import { GetDataError, type FieldDescription } from '../dirfile/index.js';
import { absolutePath } from '../dirfile/storage/location.js';
import { tableOf } from '../dirfile/tables/table.js';
import { DirfileSet } from '../tools/set/dirfile-set.js';
import type { SetField } from '../tools/set/fields.js';
import { dirfilesIn } from '../tools/set/members.js';
import { blank, planFor } from '../tools/set/reading.js';
import { requireNotInput } from './input-files.js';
import { type Input, openDirfileInput } from './input.js';
import { withOpenFlags } from './opening.js';
import type { Destination } from './output.js';
import { type GivenSpan, parseCount } from './ranges.js';
import { chooseSpan, noSuchField, type SourceFlags } from './source.js';
import { UsageError, warn } from './usage.js';

export function requireClockFor(path: string, dirfiles: number, time: string | undefined): void {
  if (dirfiles === 0 || time !== undefined) return;
  throw new UsageError(
    `${path} is not a dirfile, but has ${dirfiles} in it. To read them as one, name their clock with --time FIELD`,
  );
}

/** `undefined` unless the path is a folder of dirfiles. */
export async function openSet(
  path: string,
  time: string | undefined,
  flags: SourceFlags,
  destination: Destination,
): Promise<DirfileSet | undefined> {
  const paths = dirfilesIn(absolutePath(path));
  requireClockFor(path, paths.length, time);
  if (paths.length === 0 || time === undefined) return undefined;
  const threads = parseCount(flags.threads, '--threads', 1);
  const set = await withOpenFlags(flags, (options) =>
    DirfileSet.open(paths, {
      ...options,
      threads,
      time,
      onSkip: (one) => warn(`left out ${one.path}. ${one.problem}`),
    }),
  );
  for (const member of paths) {
    try {
      requireNotInput(destination, member, flags);
    } catch (error) {
      // One that does not open has been left out.
      if (!(error instanceof GetDataError)) throw error;
    }
  }
  return set;
}

/** Describing fields opens every dirfile in the range, so those that are asked for together are described together. */
function batching(describe: (names: string[]) => Promise<SetField[]>): (name: string) => Promise<SetField> {
  let batch: { names: Set<string>; found: Promise<Map<string, SetField>> } | undefined;
  async function describeSoon(names: Set<string>): Promise<Map<string, SetField>> {
    await new Promise(setImmediate);
    batch = undefined;
    return new Map((await describe([...names])).map((field) => [field.name, field]));
  }
  return async (name) => {
    const names = batch?.names ?? new Set();
    batch ??= { names, found: describeSoon(names) };
    names.add(name);
    return (await batch.found).get(name) as SetField;
  };
}

async function inputOfSet(set: DirfileSet, path: string, given: GivenSpan): Promise<Input> {
  const span = await chooseSpan(set, given);
  const { firstFrame = 0, frames = 0 } = span;
  const range = { firstFrame, frames };
  const fieldOf = batching((names) => set.describeFields(names, range));
  const names = (): Promise<string[]> => set.fields(frames > 0 ? range : { frames: 1 });
  return {
    path: absolutePath(path),
    span,
    dirfiles: set.dirfiles.flatMap((member) => {
      const start = Math.max(member.firstFrame, firstFrame);
      const end = Math.min(member.firstFrame + member.frames, firstFrame + frames);
      const own = start - member.firstFrame + member.frameOffset;
      return end > start ? [{ path: member.path, firstFrame: own, frames: end - start }] : [];
    }),
    list: async (type) => (type === 'vector' ? names() : []),
    async require(name) {
      if ((await fieldOf(name)).type === undefined) throw noSuchField(name, await names());
    },
    async describe(name): Promise<FieldDescription> {
      const { type, problem, dataType, units, quantity, rates } = await fieldOf(name);
      const samplesPerFrame = Math.max(1, ...rates.map((rate) => rate.samplesPerFrame));
      // NaN makes up what a dirfile lacks, so every field goes on to the end.
      const length = (firstFrame + frames + 1) * samplesPerFrame;
      return { name, type, problem, dataType, units, quantity, samplesPerFrame, firstSample: 0, length };
    },
    clock: (field) =>
      field === set.time
        ? { describe: () => set.describeClock(), timeline: (options) => set.timeline(options) }
        : undefined,
    tables: (fields, options) => set.tables(fields, { ...options, strings: true }),
    async emptyTable(fields, options) {
      const { columns } = planFor(await set.describeFields(fields, range), { ...options, strings: true });
      return tableOf(fields, [columns.map((column) => blank(column, 0)), firstFrame]);
    },
  };
}

/** Opens a dirfile, or a folder of them. */
export async function openInput(
  path: string,
  given: GivenSpan,
  flags: SourceFlags,
  destination: Destination,
): Promise<Input> {
  const set = await openSet(path, given.time, flags, destination);
  return set ? inputOfSet(set, path, given) : openDirfileInput(path, given, flags, destination);
}
