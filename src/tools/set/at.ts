// The rows of a set at given times.
import { checkAt, requireRising, type Rows } from '../../dirfile/tables/at.js';
import { firstWhere, requireTime } from '../../dirfile/tables/clock/clock.js';
import type { AnySamples } from '../../dirfile/handle/transfer.js';
import { isAggregating } from '../../dirfile/tables/grid.js';
import type { Columns } from '../../dirfile/tables/table.js';
import type { Abortable, TableOptions } from '../../promises/index.js';
import { describeIn, isPresent } from './fields.js';
import type { Member } from './members.js';
import type { Opener } from './opener.js';
import { type Part, partsOf, valueOf } from './parts.js';
import { blank, resamplingFor, type TablePlan } from './reading.js';

function timesOf(members: readonly Member[], times: ArrayLike<number | bigint | Date>): (number | bigint)[] {
  return Array.from(times, (time) => {
    requireTime(time, 'each of at.times');
    return valueOf(time, members);
  });
}

/** Each dirfile that has some of the times, with their rows. A coarse clock's shared value goes to the earlier one. */
export function rowsByPart(
  members: readonly Member[],
  fields: readonly string[],
  options: TableOptions,
): Map<Part, number[]> {
  const { times, firstFrame = 0, lastFrame = Infinity } = checkAt(fields, options);
  const parts = partsOf(members, { firstFrame, frames: lastFrame + 1 - firstFrame });
  const found = new Map<Part, number[]>();
  timesOf(members, times).forEach((time, row) => {
    const part = parts[firstWhere(parts, ({ member }) => member.last >= time)];
    if (!part || !(part.member.first <= time)) return;
    if (!found.get(part)?.push(row)) found.set(part, [row]);
  });
  return found;
}

export async function columnsAt(
  opener: Opener,
  members: readonly Member[],
  { columns }: TablePlan,
  options: Abortable<TableOptions>,
  wanted?: Rows,
): Promise<Columns> {
  const [names, { type, signal }] = [columns.map(({ name }) => name), options];
  const at = checkAt(names, options);
  const times = timesOf(members, at.times);
  const [from, to] = wanted ?? [0, times.length];
  const isAggregated = columns.some(({ resample }) => isAggregating(resample));
  if (isAggregated) requireRising(times);
  const out = columns.map((column) => blank(column, times.length) as AnySamples);
  let firstFrame: number | undefined;

  for (const [part, rows] of rowsByPart(members, names, options)) {
    // The times on either side give the intervals of the first and the last row.
    const before = isAggregated ? times.slice(Math.max(rows[0] - 1, 0), rows[0]) : [];
    const after = isAggregated ? times.slice(rows[rows.length - 1] + 1, rows[rows.length - 1] + 2) : [];
    const own = {
      field: at.field,
      times: [...before, ...rows.map((row) => times[row]), ...after],
      firstFrame: part.firstFrame,
      lastFrame: part.firstFrame + part.frames - 1,
    };
    await opener.using(part.member.path, async (dirfile) => {
      const found = await describeIn(dirfile, names, part);
      const present = columns.filter((_, index) => isPresent(found[index]));
      if (present.length === 0) return;
      const table = await dirfile.table(
        present.map(({ name }) => name),
        { at: own, resample: resamplingFor(present), type, signal },
      );
      firstFrame ??= table.firstFrame + part.member.shift;
      for (const column of present) {
        const [target, values] = [out[columns.indexOf(column)], table.columns[column.name]];
        rows.forEach((row, index) => (target[row] = values[before.length + index]));
      }
    });
  }
  return [out.map((values) => values.slice(from, to)), firstFrame ?? 0];
}
