// The top of the page: what is being viewed, whether it is live, and the controls of the view.
import type { Range, State } from '../common/protocol.js';
import { durationText, secondsIn, type View } from '../common/view.js';
import { button, count, element, fill, setText } from './dom.js';
import { helpDialog } from './keys.js';

export interface ToolbarHost {
  go(changes: Partial<View>): void;
  changeClock(clock: string): void;
  back(): void;
  showAll(): void;
  toggleFollowing(): void;
}

export interface Situation {
  state: State;
  view: View;
  range: Range;
  clocks: string[];
  canGoBack: boolean;
  csvAddress?: string;
}

/** A writer that has been quiet for this many seconds, and for as many frames, has stopped. */
const QUIET = 5;

export const isGrowing = ({ idleSeconds = Infinity, axis }: State): boolean =>
  idleSeconds < QUIET * Math.max(axis.clock === undefined ? 1 : axis.frameLength, 1);

export class Toolbar {
  readonly element: HTMLElement;
  readonly help = helpDialog();
  private readonly title = element('h1');
  private readonly status = element('span.status', { role: 'status' }, 'Opening…');
  private readonly size = element('span.size');
  private readonly clock = element('select', { ariaLabel: 'Axis', title: 'What runs along the bottom' });
  private readonly follow: HTMLButtonElement;
  private readonly last = element('input.last', { ariaLabel: 'How much to follow', placeholder: '90 s', size: 9 });
  private readonly back: HTMLButtonElement;
  private readonly csv = element('a.button', { title: 'Download every sample in view', download: '' }, 'CSV');
  private hasSeenGrowth = false;
  private situation?: Situation;

  constructor(
    private readonly host: ToolbarHost,
    isLive: boolean,
  ) {
    this.follow = button('Follow', 'Follow the end of the run (F)', () => host.toggleFollowing());
    this.back = button('Back', 'Undo the last change of view (Backspace)', () => host.back());
    this.last.title = 'Such as 90 s, 10 min, 2 h or 500 frames';
    this.last.addEventListener('input', () => this.last.setCustomValidity(''));
    this.last.addEventListener('change', () => this.followTyped());
    this.clock.addEventListener('change', () => host.changeClock(this.clock.value));
    const help = Object.assign(
      button('?', 'Keys (?)', () => this.help.showModal()),
      { ariaLabel: 'Keys' },
    );
    const controls = [
      isLive && element('span.group', {}, this.follow, this.last),
      isLive && this.clock,
      element(
        'span.group',
        {},
        this.back,
        button('Whole run', 'Show all of it (0)', () => host.showAll()),
      ),
      isLive && this.csv,
      help,
    ];
    const identity = element('div.identity', {}, this.title, isLive && this.status, isLive && this.size);
    this.element = element(
      'header.toolbar',
      {},
      identity,
      element('nav', { ariaLabel: 'View' }, ...controls),
      this.help,
    );
  }

  show(situation: Situation): void {
    const { state, view, clocks, canGoBack, csvAddress } = (this.situation = situation);
    const { clock = '' } = state.axis;
    setText(this.title, state.title);
    this.title.title = state.path;
    setText(
      this.size,
      count(state.frames, 'frame') + (state.dirfiles > 1 ? ` in ${count(state.dirfiles, 'dirfile')}` : ''),
    );
    const choices = [...new Set([...clocks, clock, ''])];
    if (choices.join() !== [...this.clock.options].map(({ value }) => value).join())
      fill(this.clock, ...choices.map((value) => element('option', { value }, value || 'frames')));
    if (this.clock.value !== clock) this.clock.value = clock;
    this.follow.ariaPressed = String(view.last !== undefined);
    this.last.placeholder = clock ? '90 s' : '500 frames';
    if (document.activeElement !== this.last)
      this.last.value = view.last === undefined ? '' : this.lengthText(view.last, clock);
    this.back.disabled = !canGoBack;
    if (csvAddress) this.csv.href = csvAddress;
    else this.csv.removeAttribute('href');
  }

  /** With no state, the server is either slow or has stopped. */
  showStatus(state: State | undefined, isSlow: boolean): void {
    const silence = isSlow ? ['stopped', 'Server busy'] : ['lost', 'Server stopped'];
    const [kind, text] = state ? this.statusOf(state) : silence;
    this.status.className = `status ${kind}`;
    setText(this.status, text);
  }

  private lengthText(last: number, clock: string): string {
    return clock ? durationText(last) : count(Math.round(last), 'frame');
  }

  private statusOf(state: State): [kind: string, text: string] {
    if (state.idleSeconds === undefined) return ['', 'No data'];
    this.hasSeenGrowth ||= isGrowing(state);
    if (isGrowing(state)) return ['live', 'Live'];
    const idle = durationText(Math.round(state.idleSeconds)).replace(/\.\d+/, '');
    const isAwaited = this.hasSeenGrowth || this.situation?.view.last !== undefined;
    return isAwaited ? ['stopped', `No new data for ${idle}`] : ['', `Written ${idle} ago`];
  }

  /** A length in frames changes the axis to frames, and one in seconds changes it to a clock. */
  private followTyped(): void {
    const { last: input, situation } = this;
    const text = input.value.trim().toLowerCase().replaceAll(',', '');
    if (!situation || text === '') return;
    const { clock: present } = situation.state.axis;
    const isBare = /^\d+\.?\d*$/.test(text);
    const isFrames = /^\d+ ?f(rames?)?$/.test(text) || (isBare && present === undefined);
    const last = isFrames || isBare ? parseFloat(text) : secondsIn(text);
    const clock = isFrames ? '' : (present ?? situation.clocks[0]);
    if (last && clock !== undefined) {
      input.blur();
      return this.host.go({ last, range: undefined, ...(clock === (present ?? '') ? {} : { clock }) });
    }
    input.setCustomValidity(
      last ? 'There is no clock, so give frames.' : 'Give a length such as 90 s, 10 min or 500 frames.',
    );
    input.reportValidity();
  }
}
