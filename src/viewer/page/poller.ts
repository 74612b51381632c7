// Asks the server how things stand, again and again. Browsers allow six connections to a server, so a connection that
// stayed open for each page would leave the seventh page with none.
import type { Catalog, FieldState, State } from '../common/protocol.js';
import { fieldsOf, type View } from '../common/view.js';
import type { Backend } from './backend.js';
import { isGrowing } from './toolbar.js';

const [LIVE_MILLISECONDS, QUIET_MILLISECONDS] = [250, 1000];
const PATIENCE_MILLISECONDS = 10_000;

export class Poller {
  state?: State;
  catalog: Catalog = { fields: [], clocks: [] };
  /** The states of the fields in view. */
  fields = new Map<string, FieldState>();
  /** Why the last poll has no answer. */
  failure?: string;
  /** The poll is still waiting for its answer. */
  isSlow = false;
  /** The clock that `state` was asked for. */
  clock?: string;
  private catalogVersion?: string;
  private wake = (): void => {};
  private isWanted = false;

  constructor(
    private readonly backend: Backend,
    private readonly view: () => View,
    private readonly onChange: () => void,
  ) {
    document.addEventListener('visibilitychange', () => this.hurry());
  }

  /** Asks now, since the view needs something that the last answer lacks. */
  hurry(): void {
    this.isWanted = true;
    this.wake();
  }

  async run(): Promise<never> {
    for (;;) {
      this.isWanted = false;
      const slow = setTimeout(
        () => this.fail('The server is not answering. It may be busy.', true),
        PATIENCE_MILLISECONDS,
      );
      await this.poll().catch((error: Error) => this.fail(error.message));
      clearTimeout(slow);
      if (this.isWanted) continue;
      const isUrgent = this.state && isGrowing(this.state) && !this.failure;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        if (this.backend.isLive && !document.hidden)
          setTimeout(resolve, isUrgent ? LIVE_MILLISECONDS : QUIET_MILLISECONDS);
      });
    }
  }

  private fail(message: string, isSlow = false): void {
    this.isSlow = isSlow;
    this.failure = message;
    this.onChange();
  }

  private async poll(): Promise<void> {
    const [{ clock }, names] = [this.view(), fieldsOf(this.view())];
    const state = await this.backend.state(clock, names);
    if (state.catalogVersion !== this.catalogVersion) this.catalog = await this.backend.catalog();
    Object.assign(this, { state, clock, catalogVersion: state.catalogVersion, failure: undefined });
    this.fields = new Map(names.map((name, at) => [name, state.fields[at]]));
    this.onChange();
  }
}
