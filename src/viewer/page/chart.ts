// One panel's picture, drawn by uPlot.
import uPlot from 'uplot';
import { boundsOf, type Interval, squared, strokesOfPath, strokesOfPoints, widened } from '../common/binning.js';
import { firstAbove, pointFrom } from '../common/clocks.js';
import type { Axis, Range } from '../common/protocol.js';
import { numberTicks, shortened, type Tick, ticksOf } from '../common/ticks.js';
import { cssValue } from './dom.js';
import type { Trace } from './trace.js';

export interface Scene {
  axis: Axis;
  range: Range;
  /** The panel is the lowest of those along the axis, and so names it. */
  isLowest: boolean;
  yLabel: string;
  /** Set if the curves are drawn against a field. */
  xLabel?: string;
  /** Both directions have the same units, so a circle should look like one. */
  isSquare: boolean;
}

export interface ChartEvents {
  onCursor(place: { x: number; y: number } | undefined): void;
  onSelect(range: Range): void;
}

export const COLOURS = 8;
const [Y_AXIS_WIDTH, LONGEST_Y_LABEL] = [62, 8];
const [X_SPACING, Y_SPACING] = [110, 42];
/** Samples that are further apart than so many pixels are marked with dots. */
const DOT_SPACING = 9;
const FEW_POINTS = 20;
const UNIT: Interval = [0, 1];
const FONT = '11px system-ui, sans-serif';

function padded(bounds: Interval | undefined): Interval {
  const [least, most] = widened(bounds ?? [0, 1]);
  const margin = (most / 2 - least / 2) / 8;
  return [Math.max(least - margin, -Number.MAX_VALUE / 2), Math.min(most + margin, Number.MAX_VALUE / 2)];
}

function union(all: (Interval | undefined)[]): Interval | undefined {
  return boundsOf(
    all.flatMap((bounds) => bounds ?? []),
    1,
    [0],
  );
}

export class Chart {
  readonly plot: uPlot;
  /** The least and greatest value in view. */
  bounds?: Interval;
  private scene?: Scene;
  private ticks: Record<'x' | 'y', Tick[]> = { x: [], y: [] };
  limits: Record<'x' | 'y', Interval> = { x: [0, 1], y: [0, 1] };
  private labels = { x: '', y: '' };

  constructor(
    parent: HTMLElement,
    private readonly traces: readonly Trace[],
    private readonly isPath: boolean,
    events: ChartEvents,
  ) {
    const series = traces.map((trace, at): uPlot.Series => {
      const colour = (): string => cssValue(`--curve-${at % COLOURS}`);
      return {
        stroke: colour,
        fill: colour,
        width: 1.25,
        cap: 'round',
        points: { show: false },
        paths: () => this.pathsOf(trace),
      };
    });
    const options: uPlot.Options = {
      width: 400,
      height: 150,
      padding: [8, 30, 0, 0],
      pxAlign: true,
      legend: { show: false },
      series: [{}, ...series],
      // uPlot draws no axis whose values have more than 17 digits, so its own scales run from 0 to 1.
      scales: { x: { time: false, range: UNIT }, y: { range: UNIT } },
      axes: [
        { ...this.axisFor('x'), size: () => (this.labels.x && this.ticks.x[0]?.day ? 38 : 24), labelSize: 16 },
        { ...this.axisFor('y'), size: Y_AXIS_WIDTH, labelSize: 18 },
      ],
      cursor: {
        y: isPath,
        points: { show: false },
        drag: { x: !isPath, y: false, setScale: false, dist: 4 },
        bind: { dblclick: () => null },
      },
      hooks: {
        setCursor: [
          ({ cursor: { left = -1, top = -1 }, over }) => {
            if (left < 0) events.onCursor(undefined);
            else if (over.matches(':hover')) events.onCursor({ x: this.valueAt('x', left), y: this.valueAt('y', top) });
          },
        ],
        setSelect: [
          ({ select: { left, width } }) => {
            if (width === 0) return;
            this.plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
            events.onSelect({ from: this.valueAt('x', left), to: this.valueAt('x', left + width) });
          },
        ],
        draw: [() => this.markResets()],
      },
    };
    this.plot = new uPlot(options, this.data(), parent);
  }

  /** The width of the part that has the curves, in CSS pixels. */
  get width(): number {
    return Math.max(this.plot.width - Y_AXIS_WIDTH - 48, 100);
  }

  resize(width: number, height: number): void {
    if (width !== this.plot.width || height !== this.plot.height) this.plot.setSize({ width, height });
  }

  draw(scene: Scene): void {
    this.scene = scene;
    const { axis, range, isLowest } = scene;
    const height = Math.max(this.plot.height - 48, 40);
    const all = this.traces.map(({ drawing }) => drawing.numbers);
    this.bounds = union(all.map((numbers) => (this.isPath ? boundsOf(numbers, 2, [1]) : boundsWithin(numbers, range))));
    let [xs, ys]: Interval[] = [[range.from, range.to], padded(this.bounds)];
    if (this.isPath) xs = padded(union(all.map((path) => boundsOf(path, 2, [0]))));
    if (this.isPath && scene.isSquare) [xs, ys] = squared(xs, ys, this.width / height);
    this.limits = { x: xs, y: ys };

    const across = this.isPath
      ? numberTicks({ from: xs[0], to: xs[1] }, this.width / X_SPACING)
      : ticksOf(axis, range, this.width / X_SPACING);
    const upward = this.bounds ? numberTicks({ from: ys[0], to: ys[1] }, Math.max(height / Y_SPACING, 2.5)) : [];
    const { ticks, base } = shortened(upward, LONGEST_Y_LABEL);
    this.ticks = { x: across, y: ticks };
    this.labels = {
      x: scene.xLabel ?? (isLowest ? axis.label : ''),
      y: [scene.yLabel, base && `from ${base}`].filter(Boolean).join(', '),
    };
    // Its own scales never change, so it must be told that the axes have.
    this.plot.setData(this.data());
    this.plot.redraw(false, true);
  }

  /** Shows the cursor of another panel, or of the keyboard. */
  showCursor(position: number | undefined): void {
    if (this.isPath || this.plot.over.matches(':hover')) return;
    this.plot.setCursor(
      { left: position === undefined ? -10 : this.plot.valToPos(this.shareOf('x', position), 'x'), top: 0 },
      false,
    );
  }

  /** The value at so many CSS pixels from the left or the top of the curves. */
  valueAt(scale: 'x' | 'y', pixels: number): number {
    const [least, most] = this.limits[scale];
    return least + this.plot.posToVal(pixels, scale) * (most - least);
  }

  private shareOf(scale: 'x' | 'y', value: number): number {
    const [least, most] = this.limits[scale];
    return (value - least) / (most - least);
  }

  /** Each curve has positions of its own, so uPlot is given only the corners, and `pathsOf` makes the lines. */
  private data(): uPlot.AlignedData {
    return [UNIT, ...this.traces.map(() => UNIT)];
  }

  private axisFor(scale: 'x' | 'y'): uPlot.Axis {
    const text = ({ label, day }: Tick, at: number, all: Tick[]): string =>
      day && this.labels.x && day !== all[at - 1]?.day ? `${label}\n${day}` : label;
    return {
      scale,
      font: FONT,
      labelFont: FONT,
      gap: 4,
      stroke: () => cssValue('--faint'),
      grid: { stroke: () => cssValue('--grid'), width: 1 },
      ticks: { show: false },
      label: () => this.labels[scale],
      space: 1,
      splits: () => this.ticks[scale].map(({ position }) => this.shareOf(scale, position)),
      values: () => this.ticks[scale].map(text),
    };
  }

  private pathsOf({ drawing: { numbers } }: Trace): uPlot.Series.Paths {
    const { left, top, width, height } = this.plot.bbox;
    const [stroke, fill, clip] = [new Path2D(), new Path2D(), new Path2D()];
    clip.rect(left, top, width, height);
    const strokes = this.isPath ? strokesOfPath(numbers) : strokesOfPoints(numbers);
    const isSparse = numbers.length / 3 < this.width / DOT_SPACING;
    const radius = 2 * uPlot.pxRatio;
    for (const corners of strokes) {
      corners.forEach(([position, value], at) => {
        const x = left + this.shareOf('x', position) * width;
        // An infinite sample runs off the edge.
        const y = top + Math.min(Math.max(1 - this.shareOf('y', value), -100), 100) * height;
        stroke[at === 0 ? 'moveTo' : 'lineTo'](x, y);
        if (!isSparse && corners.length > 1) return;
        fill.moveTo(x + radius, y);
        fill.arc(x, y, radius, 0, 2 * Math.PI);
      });
    }
    return { stroke, fill, clip, flags: 0 };
  }

  private markResets(): void {
    if (!this.scene || this.isPath) return;
    const { ctx, bbox } = this.plot;
    ctx.save();
    ctx.beginPath();
    for (const { at } of this.scene.axis.resets) {
      if (at <= this.limits.x[0] || at >= this.limits.x[1]) continue;
      ctx.moveTo(this.plot.valToPos(this.shareOf('x', at), 'x', true), bbox.top);
      ctx.lineTo(this.plot.valToPos(this.shareOf('x', at), 'x', true), bbox.top + bbox.height);
    }
    Object.assign(ctx, { strokeStyle: cssValue('--warning'), lineWidth: uPlot.pxRatio });
    ctx.setLineDash([4 * uPlot.pxRatio]);
    ctx.stroke();
    ctx.restore();
  }
}

/** The points beyond the edges count only if there are few within, since a spike just outside would flatten the rest. */
function boundsWithin(points: Float64Array, { from, to }: Range): Interval | undefined {
  const [first, end] = [pointFrom(points, from), firstAbove(points, to, 3)];
  const beyond = end - first < FEW_POINTS ? 1 : 0;
  return boundsOf(points.subarray(3 * Math.max(first - beyond, 0), 3 * (end + beyond)), 3, [1, 2]);
}
