import type { Samples } from '../../dirfile/index.js';

export type Interval = [least: number, most: number];

/** What a field does in each column of a picture. Infinities and NaN are left out. */
export class Envelope {
  readonly least: Float64Array;
  readonly most: Float64Array;
  private readonly first: Float64Array;
  private readonly last: Float64Array;
  /** Columns that have samples, whether or not any is a number. */
  private readonly visited: Uint8Array;

  constructor(
    readonly label: string,
    readonly columns: number,
    private readonly across: Interval,
  ) {
    [this.least, this.most, this.first, this.last] = [Infinity, -Infinity, NaN, NaN].map((start) =>
      new Float64Array(columns).fill(start),
    );
    this.visited = new Uint8Array(columns);
  }

  /** `undefined` if there is no number to draw. */
  get range(): Interval | undefined {
    const [least, most] = [Math.min(...this.least), Math.max(...this.most)];
    return least <= most ? [least, most] : undefined;
  }

  add(values: Samples, placeOf: (row: number) => number): void {
    const { least, most, first, last, visited, columns } = this;
    const [left, right] = this.across;
    const scale = (columns - 1) / (right - left);
    for (let row = 0; row < values.length; row++) {
      const column = Math.round((placeOf(row) - left) * scale);
      if (!(column >= 0 && column < columns)) continue;
      const value = Number(values[row]);
      visited[column] = 1;
      if (!Number.isFinite(value)) continue;
      if (least[column] === Infinity) first[column] = value;
      if (value < least[column]) least[column] = value;
      if (value > most[column]) most[column] = value;
      last[column] = value;
    }
  }

  /** Lines through each column's first, least, most and last value. A column with nothing but NaN breaks the line. */
  strokes(): [column: number, value: number][][] {
    const strokes: [number, number][][] = [[]];
    for (let column = 0; column < this.columns; column++) {
      if (!this.visited[column]) continue;
      const values = [this.first, this.least, this.most, this.last].map((list) => list[column]);
      if (Number.isNaN(values[0])) strokes.push([]);
      else
        strokes[strokes.length - 1].push(
          ...values.filter((value, at) => value !== values[at - 1]).map((value): [number, number] => [column, value]),
        );
    }
    return strokes.filter((stroke) => stroke.length > 0);
  }
}

/** Panels, one for each field, above a shared axis. */
export interface Picture {
  title: string;
  acrossLabel: string;
  across: Interval;
  envelopes: Envelope[];
}
