import { ProcessAdapter, type ProcessOptions } from './process-adapter.js';
import { type Adapter, AdapterError, greet, type Greeting } from './protocol.js';

/**
 * How to start an adapter: a program and its arguments, such as `['python3', 'adapter.py']`, or a function that makes
 * one in this process. It is used again whenever the adapter has failed.
 */
export type AdapterSource = readonly string[] | (() => Adapter);

function traced(adapter: Adapter, onTrace: (line: string) => void): Adapter {
  return {
    async send(request) {
      onTrace(`> ${JSON.stringify(request)}`);
      const answer = await adapter.send(request);
      onTrace(`< ${JSON.stringify(answer)}`);
      return answer;
    },
    stop: () => adapter.stop?.(),
  };
}

/** Starts and greets an adapter when it is first needed. After `drop`, the next `open` starts a new one. */
export class Connection {
  private current?: { adapter: Adapter; greeting: Greeting };

  constructor(
    private readonly source: AdapterSource,
    private readonly options: ProcessOptions,
  ) {
    if (typeof source !== 'function' && !(Array.isArray(source) && source.length > 0)) {
      throw new TypeError(
        'an adapter is a command such as ["python3", "adapter.py"], or a function that returns { send }',
      );
    }
  }

  async open(): Promise<{ adapter: Adapter; greeting: Greeting }> {
    if (this.current) return this.current;
    const started = typeof this.source === 'function' ? this.source() : new ProcessAdapter(this.source, this.options);
    const adapter = this.options.onTrace ? traced(started, this.options.onTrace) : started;
    try {
      return (this.current = { adapter, greeting: await greet(adapter) });
    } catch (error) {
      await adapter.stop?.();
      throw new AdapterError(`the handshake failed: ${(error as Error).message}`, { cause: error });
    }
  }

  async drop(): Promise<void> {
    const dropped = this.current;
    this.current = undefined;
    await dropped?.adapter.stop?.();
  }
}
