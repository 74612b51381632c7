// Thins samples to what a picture can show, without losing a spike.
import type { Path, Points } from './protocol.js';

/** Collects samples, or extremes of several, in the order of their positions. */
export class Binner {
  private readonly numbers: number[] = [];
  private bin = NaN;
  /** The bin in which the gap at the end began, if there is a gap at the end. */
  private gapBin?: number;
  /** Whether any point stands for more than one sample. */
  hasMerged = false;

  /** With a step of 0, every position has a bin to itself. */
  constructor(private readonly step: number) {}

  add(position: number, least: number, greatest: number): void {
    const { numbers } = this;
    const bin = this.step > 0 ? Math.floor(position / this.step) : position;
    if (Number.isNaN(least)) {
      // NaN among numbers is narrower than a bin, and so does not show.
      if (bin !== this.bin && this.gapBin === undefined) this.addGap(position, bin);
      return;
    }
    if (bin === this.bin && this.gapBin === undefined) {
      const end = numbers.length;
      if (least < numbers[end - 2]) numbers[end - 2] = least;
      if (greatest > numbers[end - 1]) numbers[end - 1] = greatest;
      this.hasMerged = true;
      return;
    }
    if (this.gapBin === bin) numbers.length -= 3;
    numbers.push(position, least, greatest);
    this.bin = bin;
    this.gapBin = undefined;
  }

  /** Breaks the line, however soon it goes on. */
  breakAt(position: number): void {
    if (this.gapBin === undefined) this.addGap(position, NaN);
    this.gapBin = NaN;
  }

  get points(): Points {
    return Float64Array.from(this.numbers);
  }

  private addGap(position: number, bin: number): void {
    this.numbers.push(position, NaN, NaN);
    this.gapBin = bin;
  }
}

export type Interval = [least: number, greatest: number];

/** The least and greatest finite number in some columns of a table that has `width` of them. */
export function boundsOf(numbers: ArrayLike<number>, width: number, columns: readonly number[]): Interval | undefined {
  let [least, greatest] = [Infinity, -Infinity];
  for (let row = 0; row < numbers.length; row += width) {
    for (const column of columns) {
      const value = numbers[row + column];
      if (value < least && value > -Infinity) least = value;
      if (value > greatest && value < Infinity) greatest = value;
    }
  }
  return least <= greatest ? [least, greatest] : undefined;
}

/** A constant field still needs a range of some height. */
export function widened([least, most]: Interval): Interval {
  const margin = least < most ? 0 : Math.abs(least) / 100 || 1;
  return [least - margin, most + margin];
}

/** Widens one of the two, so that a unit has the same length either way. Very different ranges are left alone. */
export function squared(xs: Interval, ys: Interval, aspect: number): [Interval, Interval] {
  const [width, height] = [xs[1] - xs[0], ys[1] - ys[0]];
  if (width > 8 * height || height > 4 * width) return [xs, ys];
  const around = ([least, most]: Interval, size: number): Interval => [
    (least + most - size) / 2,
    (least + most + size) / 2,
  ];
  return [around(xs, Math.max(width, height * aspect)), around(ys, Math.max(height, width / aspect))];
}

/**
 * Joins samples of one field against another in their order. The picture is divided into cells, and a step is kept only
 * if it ends in a new cell, or passes one half way. So a ring that is gone round a million times is drawn about once.
 */
export class PathThinner {
  private readonly numbers: number[] = [];
  private readonly visited: Uint8Array;
  private readonly xScale: number;
  private readonly yScale: number;
  /** Where the pen last changed cells, and whether the line so far ends there. */
  private x = NaN;
  private y = NaN;
  private cell = -1;
  private isJoined = false;
  hasThinned = false;

  constructor(
    private readonly xs: Interval,
    private readonly ys: Interval,
    private readonly cells: number,
    /** There are so few samples that none need be left out. */
    private readonly keepsAll = false,
  ) {
    this.visited = new Uint8Array(cells * cells);
    // Halving keeps the difference of two very large doubles from overflowing.
    [this.xScale, this.yScale] = [xs, ys].map(([least, most]) => (cells - 1) / (most / 2 - least / 2 || 1));
  }

  add(x: number, y: number): void {
    if (!Number.isFinite(x) || !Number.isFinite(y)) return this.lift();
    const cell = this.cellOf(x, y);
    if (cell === this.cell && !this.keepsAll) return void (this.hasThinned = true);
    const hasStart = this.cell >= 0;
    const middle = hasStart ? this.cellOf(x / 2 + this.x / 2, y / 2 + this.y / 2) : cell;
    const isNew = this.keepsAll || !this.visited[cell] || !this.visited[middle];
    if (isNew) {
      if (!this.isJoined) this.numbers.push(NaN, NaN, ...(hasStart ? [this.x, this.y] : []));
      this.numbers.push(x, y);
      this.visited[cell] = this.visited[middle] = 1;
    } else this.hasThinned = true;
    this.isJoined = isNew;
    this.x = x;
    this.y = y;
    this.cell = cell;
  }

  lift(): void {
    this.cell = -1;
    this.isJoined = false;
  }

  get path(): Path {
    return Float64Array.from(this.numbers);
  }

  private cellOf(x: number, y: number): number {
    const last = this.cells - 1;
    const column = Math.min(Math.max(Math.round((x / 2 - this.xs[0] / 2) * this.xScale), 0), last);
    return column * this.cells + Math.min(Math.max(Math.round((y / 2 - this.ys[0] / 2) * this.yScale), 0), last);
  }
}

export type Stroke = [x: number, y: number][];

/** The unbroken lines through the points. Each bin is entered at the extreme that is nearer to the last. */
export function strokesOfPoints(points: Points): Stroke[] {
  const strokes: Stroke[] = [[]];
  for (let at = 0; at < points.length; at += 3) {
    const [x, least, greatest] = [points[at], points[at + 1], points[at + 2]];
    const stroke = strokes[strokes.length - 1];
    const before = stroke.at(-1)?.[1] ?? least;
    if (Number.isNaN(least)) strokes.push([]);
    else if (least === greatest) stroke.push([x, least]);
    else if (before - least <= greatest - before) stroke.push([x, least], [x, greatest]);
    else stroke.push([x, greatest], [x, least]);
  }
  return strokes.filter((stroke) => stroke.length > 0);
}

export function strokesOfPath(path: Path): Stroke[] {
  const strokes: Stroke[] = [[]];
  for (let at = 0; at < path.length; at += 2) {
    if (Number.isNaN(path[at])) strokes.push([]);
    else strokes[strokes.length - 1].push([path[at], path[at + 1]]);
  }
  return strokes.filter((stroke) => stroke.length > 0);
}
