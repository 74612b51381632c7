// A panel: the names and readings of its curves, above their picture.
import { firstAbove, labelOf } from '../common/clocks.js';
import type { CatalogField, FieldState, Panel, Range } from '../common/protocol.js';
import type { Backend } from './backend.js';
import { Chart, COLOURS, type Scene } from './chart.js';
import { button, element, setText } from './dom.js';
import { cornerAt, NOTHING, pointAt, pointText, valueText } from './readout.js';
import { Trace } from './trace.js';

export interface PanelHost {
  backend: Backend;
  describe(field: string): CatalogField | undefined;
  stateOf(field: string): FieldState | undefined;
  explain(field: string): void;
  remove(panel: PanelView, field: string | undefined): void;
  select(panel: PanelView): void;
  moveCursor(position: number | undefined): void;
  zoomTo(range: Range): void;
  /** Multiplies the view's width by `factor` around a position, and moves it by a share of its width. */
  scroll(factor: number, around: number, shift: number): void;
  showAll(): void;
}

/** A cursor this many pixels from a lone sample still reads it. */
const REACH_PIXELS = 6;
const WHEEL_UNITS = [1, 16, 400];

export class PanelView {
  readonly element: HTMLElement;
  private readonly traces: Trace[];
  private readonly chart: Chart;
  private readonly readings: HTMLElement[];
  private readonly acrossReading = element('output');
  private readonly note = element('p.note');
  private readonly picture = element('div.picture', { role: 'img' });
  private readonly resizing = new ResizeObserver(() => this.update());
  private place?: Pick<Scene, 'axis' | 'range' | 'isLowest'>;
  private cursor?: number;
  /** Where the pointer is, in a panel of one field against another. */
  private pointer?: { x: number; y: number };

  constructor(
    readonly panel: Panel,
    private readonly host: PanelHost,
  ) {
    const { fields, across } = panel;
    this.traces = fields.map((field) => new Trace(host.backend, field, across, () => this.draw()));
    this.readings = fields.map(() => element('output'));
    const curves = fields.map((field, at) => this.legend(field, this.readings[at], field));
    curves.forEach(({ style }, at) => style.setProperty('--curve', `var(--curve-${at % COLOURS})`));
    const against = across !== undefined && this.legend(across, this.acrossReading, undefined);
    const properties = { tabIndex: 0, ariaLabel: `Panel of ${fields.join(', ')}` };
    this.element = element(
      'section.panel',
      properties,
      element('header', {}, ...curves, against),
      this.note,
      this.picture,
    );
    this.element.classList.toggle('path', across !== undefined);
    this.element.addEventListener('focusin', () => host.select(this));
    this.element.addEventListener('pointerdown', () => host.select(this));
    this.chart = new Chart(this.picture, this.traces, across !== undefined, {
      onCursor: (place) => {
        if (across === undefined) return host.moveCursor(place?.x);
        this.pointer = place;
        this.read();
      },
      onSelect: (range) => host.zoomTo(range),
    });
    if (across === undefined) {
      this.chart.plot.over.addEventListener('wheel', (event) => this.onWheel(event), { passive: false });
      this.chart.plot.over.addEventListener('dblclick', () => host.showAll());
    }
    this.resizing.observe(this.picture);
  }

  show(place: Pick<Scene, 'axis' | 'range' | 'isLowest'>): void {
    this.place = place;
    this.update();
  }

  showCursor(position: number | undefined): void {
    this.cursor = position;
    this.chart.showCursor(position);
    this.read();
  }

  destroy(): void {
    for (const trace of this.traces) trace.stop();
    this.resizing.disconnect();
    this.chart.plot.destroy();
    this.element.remove();
  }

  /** Removing the field that the panel is drawn against puts it back on the axis. */
  private legend(field: string, reading: HTMLElement, removed: string | undefined): HTMLElement {
    const remove = button('×', `Remove ${field}`, () => this.host.remove(this, removed));
    remove.ariaLabel = remove.title;
    reading.ariaLive = 'off';
    const name = button(field, 'Show its definition', () => this.host.explain(field));
    return element('span.legend', {}, element('i', {}, removed === undefined && 'against'), name, reading, remove);
  }

  private onWheel(event: WheelEvent): void {
    event.preventDefault();
    const [sideways, upward] = [event.deltaX, event.deltaY].map((delta) => delta * WHEEL_UNITS[event.deltaMode]);
    const around = this.chart.valueAt('x', event.clientX - this.chart.plot.over.getBoundingClientRect().left);
    if (event.shiftKey || Math.abs(sideways) > Math.abs(upward))
      this.host.scroll(1, around, (sideways || upward) / this.chart.width);
    else this.host.scroll(2 ** (Math.min(Math.max(upward, -400), 400) / 200), around, 0);
  }

  private update(): void {
    const { place, picture, host, panel } = this;
    if (!place || picture.clientWidth === 0) return;
    this.chart.resize(picture.clientWidth, picture.clientHeight);
    const { from, to } = place.range;
    // A power of two stays the same while a live run grows, so that only its new bins are needed.
    const step = 2 ** Math.floor(Math.log2((to - from) / Math.min(this.chart.width, 4000)));
    for (const trace of this.traces) {
      const fields = [trace.field, panel.across ?? []].flat().map((field) => host.stateOf(field));
      if (fields.every((field) => field !== undefined)) trace.show({ from, to, step, axis: place.axis, fields });
    }
    this.draw();
  }

  private draw(): void {
    const { place, host, traces, chart } = this;
    if (!place) return;
    const { fields, across } = this.panel;
    const units = new Set(fields.flatMap((field) => host.describe(field)?.units ?? []));
    const x = across === undefined ? undefined : { name: across, units: host.describe(across)?.units };
    const isSquare = [...units].join() === (x?.units ?? '');
    chart.draw({ ...place, yLabel: [...units].join(', '), xLabel: x && labelOf(x), isSquare });

    const isBusy = traces.some((trace) => trace.isReplacing || !host.stateOf(trace.field));
    const problems = traces.flatMap(({ field, drawing }) => drawing.problem ?? host.stateOf(field)?.problem ?? []);
    const emptiness = chart.bounds || isBusy ? '' : 'No numbers in this range.';
    const endings = fields.flatMap((field) => {
      const end = host.stateOf(field)?.endsAt;
      return end === undefined ? [] : `${field} ends at frame ${end}, before the dirfile does.`;
    });
    setText(this.note, [...new Set(problems)].join(' ') || endings.join(' ') || emptiness);
    this.note.classList.toggle('problem', problems.length > 0);
    this.element.ariaBusy = String(isBusy);
    const bounds = chart.bounds?.map((value) => valueText(value, host.describe(fields[0])));
    this.picture.ariaLabel = bounds ? `Values from ${bounds[0]} to ${bounds[1]}` : 'No values';
    this.read();
  }

  /** With no cursor, a curve reads its last point in view. */
  private read(): void {
    const { place, host, cursor, pointer } = this;
    if (!place) return;
    const { from, to } = place.range;
    const withUnits = (text: string, field: string): string =>
      text === NOTHING ? text : `${text} ${host.describe(field)?.units ?? ''}`.trimEnd();
    this.traces.forEach(({ field, across, drawing: { numbers } }, at) => {
      if (across === undefined) {
        const slack = ((to - from) / this.chart.width) * REACH_PIXELS;
        const point = cursor === undefined ? 3 * firstAbove(numbers, to, 3) - 3 : pointAt(numbers, cursor, slack);
        return setText(this.readings[at], withUnits(pointText(numbers, point, host.describe(field)), field));
      }
      const { x, y } = this.chart.limits;
      const size = { x: x[1] - x[0], y: y[1] - y[0] };
      const corner = pointer && cornerAt(numbers, pointer, size);
      const textOf = (name: string, part: number): string =>
        corner === undefined ? '' : withUnits(valueText(numbers[corner + part], host.describe(name)), name);
      setText(this.readings[at], textOf(field, 1));
      if (at === 0) setText(this.acrossReading, textOf(across, 0));
    });
  }
}
