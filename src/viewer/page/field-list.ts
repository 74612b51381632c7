// The list of fields, with its search box and the details of one.
import { type CatalogField, type Latest, LIMITS } from '../common/protocol.js';
import type { Backend } from './backend.js';
import { detailsOf, rateText, type Use } from './details.js';
import { count, element, fill, setText } from './dom.js';
import { search } from './search.js';

export interface ListHost {
  backend: Backend;
  usesOf(field: CatalogField): Use[];
  use(field: CatalogField, use: Use): void;
  /** In seconds, if there is a clock. */
  frameLength(): number | undefined;
}

/** Only the rows in sight exist, so that a list of 60,000 is as quick as one of 60. It must match style.css. */
const ROW_HEIGHT = 44;
const LATEST_MILLISECONDS = 1000;
const SETTLING_MILLISECONDS = 80;

/** A double's last digits would push the name out of its row. */
const briefly = (text: string): string =>
  /^-?\d*\.\d{7,}(e.*)?$/.test(text) && Math.abs(Number(text)) < 1e6
    ? String(Number(Number(text).toPrecision(6)))
    : text;

export class FieldList {
  readonly input = element('input', {
    type: 'search',
    placeholder: 'Name, units or quantity',
    spellcheck: false,
  });
  readonly element: HTMLElement;
  private readonly tally = element('p.tally', { role: 'status' });
  private readonly rows = element('div.rows');
  private readonly list = element(
    'div.list',
    { id: 'fields', role: 'listbox', ariaLabel: 'Fields', tabIndex: -1 },
    this.rows,
  );
  private readonly details = element('section.details', { ariaLabel: 'Details', hidden: true });
  private fields: readonly CatalogField[] = [];
  private found: readonly CatalogField[] = [];
  private made = new Map<CatalogField, HTMLElement>();
  private latest = new Map<string, Latest>();
  private drawn: readonly string[] = [];
  private active?: CatalogField;
  private explained?: CatalogField;
  private timer?: ReturnType<typeof setTimeout>;
  private isAsking = false;

  constructor(private readonly host: ListHost) {
    const { input, list } = this;
    Object.assign(input, { role: 'combobox', ariaLabel: 'Search fields', ariaExpanded: 'true', autocomplete: 'off' });
    input.setAttribute('aria-controls', list.id);
    input.addEventListener('input', () => this.find(true));
    list.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(list);
    this.element = element('aside', {}, element('div.search', {}, input, this.tally), list, this.details);
    for (const part of [input, list]) part.addEventListener('keydown', (event) => this.onKey(event as KeyboardEvent));
  }

  setFields(fields: readonly CatalogField[]): void {
    this.fields = fields;
    this.find(false);
  }

  /** Marks the fields that are in a panel. */
  setDrawn(names: readonly string[]): void {
    this.drawn = names;
    this.draw();
    if (this.explained) void this.explain(this.explained);
  }

  async explain(field: CatalogField): Promise<void> {
    const { host, details } = this;
    this.explained = field;
    const known = await host.backend.details(field.name).catch(() => ({ definition: [] }));
    if (this.explained !== field) return;
    const focused = details.contains(document.activeElement) && document.activeElement?.textContent;
    fill(
      details,
      ...detailsOf(field, known, this.latest.get(field.name) ?? {}, host.usesOf(field), (use) => host.use(field, use)),
    );
    details.hidden = false;
    for (const one of details.querySelectorAll('button')) if (one.textContent === focused) one.focus();
  }

  private find(isNew: boolean): void {
    const { fields, input } = this;
    this.found = search(fields, input.value);
    const broken = this.found.filter(({ problem }) => problem).length;
    const share = this.found === fields ? '' : `${this.found.length.toLocaleString('en')} of `;
    setText(
      this.tally,
      `${share}${count(fields.length, 'field')}${broken ? `, ${broken.toLocaleString('en')} broken` : ''}`,
    );
    this.rows.style.height = `${this.found.length * ROW_HEIGHT}px`;
    if (isNew) this.list.scrollTop = 0;
    this.active = isNew ? this.found[0] : this.found.find(({ name }) => name === this.active?.name);
    this.draw();
  }

  private onKey(event: KeyboardEvent): void {
    const page = Math.max(Math.floor(this.list.clientHeight / ROW_HEIGHT) - 1, 1);
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page }[event.key];
    if (move !== undefined) {
      const at = this.active ? this.found.indexOf(this.active) + move : 0;
      this.activate(this.found[Math.min(Math.max(at, 0), this.found.length - 1)]);
    } else if (event.key === 'Enter' && this.active) this.choose(this.active, event);
    else if (event.key === 'Escape') (event.target as HTMLElement).blur();
    // No name starts with a slash, so this is the key for the search, pressed when the search is already open.
    else if (event.key !== '/' || this.input.value !== '') return;
    event.preventDefault();
  }

  private choose(field: CatalogField, { shiftKey, altKey }: KeyboardEvent | MouseEvent): void {
    this.activate(field);
    const wanted: Use = (altKey && 'across') || (shiftKey && 'overlay') || 'plot';
    const uses = this.host.usesOf(field);
    if (uses.length > 0) this.host.use(field, uses.includes(wanted) ? wanted : 'plot');
  }

  private activate(field: CatalogField | undefined): void {
    if (!field) return;
    this.active = field;
    const { list } = this;
    const top = this.found.indexOf(field) * ROW_HEIGHT;
    const reveal = (): void =>
      void (list.scrollTop = Math.min(Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight), top));
    reveal();
    this.draw();
    // The details take some of the list's height.
    void this.explain(field).then(() => this.active === field && reveal());
  }

  private rowFor(field: CatalogField): HTMLElement {
    const parts = [element('span.name', {}, field.name), element('span.value'), element('span.about')];
    const row = element('div.row', { role: 'option', title: field.name }, ...parts);
    row.addEventListener('click', (event) => this.choose(field, event));
    return row;
  }

  private draw(): void {
    const { list, found, made } = this;
    const first = Math.floor(list.scrollTop / ROW_HEIGHT);
    const inSight = found.slice(first, first + Math.ceil(list.clientHeight / ROW_HEIGHT) + 1);
    this.made = new Map(inSight.map((field) => [field, made.get(field) ?? this.rowFor(field)]));
    this.input.removeAttribute('aria-activedescendant');
    [...this.made].forEach(([field, row], at) => {
      const { text, endsAt, problem = field.problem } = this.latest.get(field.name) ?? {};
      const [, value, about] = row.children;
      const shown = text ?? field.values?.join(', ');
      setText(value, [shown && briefly(shown), field.units].filter(Boolean).join(' '));
      const facts = [
        endsAt !== undefined && `Ends at frame ${endsAt}`,
        field.type,
        rateText(field, this.host.frameLength()),
        field.quantity,
      ];
      setText(about, problem ?? facts.filter(Boolean).join(' · '));
      row.classList.toggle('ended', endsAt !== undefined);
      about.classList.toggle('problem', problem !== undefined);
      row.classList.toggle('drawn', this.drawn.includes(field.name));
      Object.assign(row, { id: `field-${first + at}`, ariaSelected: String(field === this.active) });
      Object.assign(row, { ariaPosInSet: String(first + at + 1), ariaSetSize: String(found.length) });
      row.style.top = `${(first + at) * ROW_HEIGHT}px`;
      if (field === this.active) this.input.setAttribute('aria-activedescendant', row.id);
    });
    if (inSight.length === made.size && inSight.every((field, at) => this.rows.children[at] === made.get(field)))
      return;
    this.rows.replaceChildren(...this.made.values());
    this.askSoon(SETTLING_MILLISECONDS);
  }

  private askSoon(milliseconds: number): void {
    clearTimeout(this.timer);
    if (this.host.backend.isLive && !this.isAsking) this.timer = setTimeout(() => void this.askLatest(), milliseconds);
  }

  private async askLatest(): Promise<void> {
    const namesInSight = (): string[] => [...this.made.keys()].slice(0, LIMITS.latestValues).map(({ name }) => name);
    const names = namesInSight();
    this.isAsking = true;
    const values = document.hidden ? undefined : await this.host.backend.latest(names).catch(() => undefined);
    this.isAsking = false;
    if (values) this.latest = new Map(names.map((name, at) => [name, values[at]]));
    this.draw();
    this.askSoon(namesInSight().join() === names.join() ? LATEST_MILLISECONDS : SETTLING_MILLISECONDS);
  }
}
