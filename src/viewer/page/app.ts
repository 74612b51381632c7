// Ties the parts of the page together. The view lives in the address, and everything else is drawn from it.
import {
  type Catalog,
  type CatalogField,
  type FieldState,
  LIMITS,
  type Panel,
  type Range,
} from '../common/protocol.js';
import { positionText } from '../common/ticks.js';
import { fieldsOf, type View } from '../common/view.js';
import { confined, rangeOf, withField, withoutField } from './arranging.js';
import type { Backend } from './backend.js';
import { canDraw, type Use } from './details.js';
import { count, element, fill, setText } from './dom.js';
import { FieldList, type ListHost } from './field-list.js';
import { listenToKeys, type Steerable } from './keys.js';
import { Navigation } from './navigation.js';
import { type PanelHost, PanelView } from './panel.js';
import { Poller } from './poller.js';
import { Toolbar, type ToolbarHost } from './toolbar.js';

const [FOLLOWED_SECONDS, FOLLOWED_FRAMES] = [60, 500];
const NOTICE_MILLISECONDS = 15_000;
/** About the number of pixels across, which decides how many digits of a position mean anything. */
const PIXELS = 1000;

export class App implements PanelHost, ListHost, ToolbarHost, Steerable {
  private readonly navigation: Navigation;
  private readonly poller: Poller;
  private readonly toolbar: Toolbar;
  private readonly list: FieldList;
  private readonly messages = element('div.messages', { role: 'alert' });
  private readonly stack = element('div.stack');
  private readonly welcome = element(
    'p.welcome',
    {},
    'Choose a field from the list to draw it. Press / to search, or ? for the keys.',
  );
  private readonly span = element('span.span');
  private readonly cursorText = element('span.cursor');
  private panels: PanelView[] = [];
  private selected = Infinity;
  private catalog?: Catalog;
  private byName = new Map<string, CatalogField>();
  /** The cursor's place, as a share of the view's width. */
  private cursor?: number;
  private restarts?: number;
  private notice = { text: '', until: 0 };
  private shownMessages = '';

  constructor(
    readonly backend: Backend,
    initial: Panel[],
  ) {
    this.navigation = new Navigation(initial, () => this.onViewChange());
    this.poller = new Poller(
      backend,
      () => this.view,
      () => this.draw(),
    );
    this.toolbar = new Toolbar(this, backend.isLive);
    this.list = new FieldList(this);
    const main = element('main', {}, this.messages, this.stack, element('footer', {}, this.span, this.cursorText));
    document.body.append(this.toolbar.element, this.list.element, main);
    this.stack.append(this.welcome);
    listenToKeys(this);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.draw());
    this.onViewChange();
    if (this.panels.length === 0) this.focusSearch();
    void this.poller.run();
  }

  private get view(): View {
    return this.navigation.view;
  }

  /** Unset until the server has described the axis that the view asks for. */
  private get range(): Range | undefined {
    const { state, clock } = this.poller;
    if (!state || clock !== this.view.clock) return undefined;
    // Times mean nothing on the axis of frames that stands in for a clock which cannot be read.
    return rangeOf(clock && state.axis.clock === undefined ? { panels: [] } : this.view, state.axis);
  }

  private get resetsInView(): number {
    const { range, poller } = this;
    return poller.state?.axis.resets.filter(({ at }) => range && at > range.from && at < range.to).length ?? 0;
  }

  describe(field: string): CatalogField | undefined {
    const whole = this.byName.get(field.replace(/\.[rim]$/, ''));
    return this.byName.get(field) ?? (whole && { ...whole, name: field, dataType: 'float64' });
  }

  stateOf(field: string): FieldState | undefined {
    return this.poller.fields.get(field);
  }

  frameLength(): number | undefined {
    const axis = this.poller.state?.axis;
    return axis && (axis.isDate || axis.label.endsWith('[s]')) ? axis.frameLength : undefined;
  }

  explain(name: string): void {
    void this.list.explain(this.describe(name) ?? { name });
  }

  usesOf(field: CatalogField): Use[] {
    if (!canDraw(field)) return [];
    const [hasPanel, isComplex] = [this.panels.length > 0, field.dataType?.startsWith('complex')];
    const { isLive } = this.backend;
    const uses = {
      plot: true,
      overlay: hasPanel,
      across: isLive && (hasPanel || isComplex),
      clock: isLive && !isComplex && field.type !== 'CARRAY',
    };
    return (Object.keys(uses) as Use[]).filter((use) => uses[use]);
  }

  use(field: CatalogField, use: Use): void {
    if (use === 'clock') return this.changeClock(field.name);
    const [panels, selected] = withField(this.view.panels, this.selected, field, use);
    if (panels.flatMap(({ fields, across }) => [...fields, across ?? []].flat()).length > LIMITS.fields)
      return this.tell(`A page shows at most ${LIMITS.fields} fields. Remove one first.`);
    this.go({ panels });
    this.select(this.panels[selected]);
    this.panels[selected].element.scrollIntoView({ block: 'nearest' });
  }

  remove(panel: PanelView, field: string | undefined): void {
    this.go({ panels: withoutField(this.view.panels, this.panels.indexOf(panel), field) });
    this.panels[this.selected]?.element.focus();
  }

  removeSelected(): void {
    this.go({ panels: this.view.panels.toSpliced(this.selected, 1) });
  }

  select(panel: PanelView | undefined): void {
    this.selected = panel ? this.panels.indexOf(panel) : 0;
    for (const one of this.panels) one.element.classList.toggle('selected', one === panel && this.panels.length > 1);
  }

  go(changes: Partial<View>): void {
    this.navigation.go(changes);
  }

  /** The view keeps its frames. */
  changeClock(clock: string): void {
    const { view, range, poller, backend } = this;
    const isWhole = view.range === undefined && view.last === undefined;
    const converting = range && !isWhole ? backend.convert?.(poller.state?.axis.clock ?? '', clock, range) : undefined;
    void Promise.resolve(converting)
      .catch(() => undefined)
      .then((found) => {
        const last = found && view.last !== undefined ? Number((found.to - found.from).toPrecision(2)) : undefined;
        this.go({ clock, last, range: last === undefined && found ? found : undefined });
      });
  }

  back(): void {
    this.navigation.back();
  }

  showAll(): void {
    this.go({ range: undefined, last: undefined });
  }

  toggleFollowing(): void {
    const { view, range, poller } = this;
    if (!range || !poller.state || !this.backend.isLive) return;
    if (view.last !== undefined) return this.go({ range, last: undefined });
    const usual = poller.state.axis.clock === undefined ? FOLLOWED_FRAMES : FOLLOWED_SECONDS;
    this.go({ range: undefined, last: view.range ? Number((range.to - range.from).toPrecision(2)) : usual });
  }

  zoomTo(range: Range, isGesture = false): void {
    const rates = fieldsOf(this.view).map((field) => this.describe(field)?.samplesPerFrame ?? 1);
    const { state } = this.poller;
    if (state)
      this.navigation.go({ range: confined(range, state.axis, Math.max(1, ...rates)), last: undefined }, isGesture);
  }

  scroll(factor: number, around: number, shift: number): void {
    if (!this.range) return;
    const { from, to } = this.range;
    const moved = (position: number): number => around + (position - around) * factor + shift * (to - from);
    this.zoomTo({ from: moved(from), to: moved(to) }, true);
  }

  /** A view that follows the run goes on following it. */
  zoom(factor: number): void {
    const { range, view, cursor = 0.5 } = this;
    if (view.last !== undefined) this.navigation.go({ last: Math.min(Math.max(view.last * factor, 1e-3), 1e12) }, true);
    else if (range) this.scroll(factor, range.from + cursor * (range.to - range.from), 0);
  }

  pan(share: number): void {
    if (this.range) this.scroll(1, this.range.from, share);
  }

  moveCursor(position: number | undefined): void {
    const { range } = this;
    this.cursor = range && position !== undefined ? (position - range.from) / (range.to - range.from) : undefined;
    this.drawCursor();
  }

  stepCursor(share: number | undefined): void {
    this.cursor = share && Math.min(Math.max(this.cursor === undefined ? 0.5 : this.cursor + share, 0), 1);
    this.drawCursor();
  }

  focusSearch(): void {
    this.list.input.focus();
    this.list.input.select();
  }

  showHelp(): void {
    this.toolbar.help.showModal();
  }

  private tell(text: string): void {
    this.notice = { text, until: performance.now() + NOTICE_MILLISECONDS };
    this.drawMessages();
  }

  private onViewChange(): void {
    const [old, { panels, clock }] = [this.panels, this.view];
    const keyOf = ({ fields, across }: Panel): string => JSON.stringify([fields, across]);
    if (old.map(({ panel }) => keyOf(panel)).join() !== panels.map(keyOf).join()) {
      this.panels = panels.map((panel) => {
        const at = old.findIndex((one) => keyOf(one.panel) === keyOf(panel));
        return at >= 0 ? old.splice(at, 1)[0] : new PanelView(panel, this);
      });
      for (const panel of old) panel.destroy();
      fill(this.stack, ...this.panels.map((panel) => panel.element), panels.length === 0 && this.welcome);
      this.select(this.panels[Math.min(this.selected, panels.length - 1)]);
      this.list.setDrawn(fieldsOf(this.view));
    }
    if (clock !== this.poller.clock || !fieldsOf(this.view).every((field) => this.stateOf(field))) this.poller.hurry();
    this.draw();
  }

  private draw(): void {
    const { state, catalog, failure } = this.poller;
    const { range, view, panels } = this;
    if (state && state.restarts > (this.restarts ??= state.restarts)) {
      this.restarts = state.restarts;
      this.tell('The run has started again, and this is the new one.');
    }
    this.drawMessages();
    if (state || failure) this.toolbar.showStatus(failure ? undefined : state, this.poller.isSlow);
    if (!state || !range) return;
    if (catalog !== this.catalog) {
      [this.catalog, this.byName] = [catalog, new Map(catalog.fields.map((field) => [field.name, field]))];
      this.list.setFields(catalog.fields);
    }
    const { axis } = state;
    const csvAddress =
      panels.length > 0 ? this.backend.csvAddress?.(axis.clock ?? '', fieldsOf(view), range) : undefined;
    this.toolbar.show({ state, view, range, clocks: catalog.clocks, canGoBack: this.navigation.canGoBack, csvAddress });
    const lowest = panels.findLast(({ panel }) => panel.across === undefined);
    for (const panel of panels) panel.show({ axis, range, isLowest: panel === lowest });
    const [from, to] = [range.from, range.to].map((end) => positionText(axis, end, (range.to - range.from) / PIXELS));
    const resets = this.resetsInView > 0 ? `, across ${count(this.resetsInView, 'reset')}` : '';
    setText(
      this.span,
      axis.to > axis.from
        ? `${axis.label}: ${from} to ${axis.isDate ? to.replace(from.slice(0, 11), '') : to}` + resets
        : '',
    );
    this.drawCursor();
  }

  private drawCursor(): void {
    const { range, cursor, poller } = this;
    if (!range || !poller.state) return;
    const width = range.to - range.from;
    const position = cursor === undefined ? undefined : range.from + cursor * width;
    for (const panel of this.panels) panel.showCursor(position);
    setText(this.cursorText, position === undefined ? '' : positionText(poller.state.axis, position, width / PIXELS));
  }

  private drawMessages(): void {
    const { state, failure } = this.poller;
    const texts = [
      ...(state?.problems ?? []),
      this.resetsInView > 0 && 'The clock goes back at each dashed line, and the axis goes on with its new times.',
      performance.now() < this.notice.until && this.notice.text,
    ].filter((text) => typeof text === 'string');
    const key = JSON.stringify([failure, texts]);
    if (key === this.shownMessages) return;
    this.shownMessages = key;
    fill(this.messages, failure && element('p.problem', {}, failure), ...texts.map((text) => element('p', {}, text)));
  }
}
