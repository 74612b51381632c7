import { endBySignal, SIGNALS } from '../host/interruption.js';

/** The threads must have stopped before what they wrote can be removed, so the signal takes effect only then. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interruption = new AbortController();
  const onSignal = (name: NodeJS.Signals): void => interruption.abort(name);
  for (const name of SIGNALS) process.once(name, onSignal);
  try {
    return await work(interruption.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
    if (interruption.signal.aborted) endBySignal(interruption.signal.reason);
  }
}
