// Keeps the view in the address, so that it can be shared, and so that the browser's Back undoes a step.
import { hashOf, type View, viewOf } from '../common/view.js';

/** Turns of the wheel and repeats of a key that come this soon after one another are one step. */
const GESTURE_MILLISECONDS = 500;
/** Browsers refuse more than about a hundred changes of the address in ten seconds. */
const WRITE_MILLISECONDS = 150;

export class Navigation {
  view: View;
  private lastGesture = -Infinity;
  private timer?: ReturnType<typeof setTimeout>;

  /** `initial` is for an address that names no panel. */
  constructor(
    private readonly initial: View['panels'],
    private readonly onChange: () => void,
  ) {
    this.view = this.inAddress();
    addEventListener('popstate', () => {
      clearTimeout(this.timer);
      [this.view, this.timer, this.lastGesture] = [this.inAddress(), undefined, -Infinity];
      onChange();
    });
  }

  get canGoBack(): boolean {
    return history.state?.depth > 0;
  }

  go(changes: Partial<View>, isGesture = false): void {
    const view = { ...this.view, ...changes };
    if (hashOf(view) === hashOf(this.view)) return;
    const goesOn = isGesture && performance.now() - this.lastGesture < GESTURE_MILLISECONDS;
    this.lastGesture = isGesture ? performance.now() : -Infinity;
    if (!goesOn && this.timer !== undefined) this.rewrite();
    this.view = view;
    if (goesOn) this.timer ??= setTimeout(() => this.rewrite(), WRITE_MILLISECONDS);
    else history.pushState({ depth: (history.state?.depth ?? 0) + 1 }, '', hashOf(view) || '#');
    this.onChange();
  }

  back(): void {
    if (this.canGoBack) history.back();
  }

  private rewrite(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    history.replaceState(history.state, '', hashOf(this.view) || '#');
  }

  private inAddress(): View {
    const view = viewOf(location.hash);
    return view.panels.length > 0 ? view : { ...view, panels: this.initial };
  }
}
