// Closes the dirfiles that their program forgets. At exit Node ends a worker without warning, so the caller's thread
// has it close its dirfiles first.
import type { Dispatcher } from './dispatcher.js';

const unclosed = new Set<Dispatcher>();
const collected = new FinalizationRegistry<Dispatcher>((dispatcher) => {
  dispatcher.forget();
  // Its thread may not have closed it yet when the process ends.
  void dispatcher
    .inTurn('dispose', [])
    .catch(() => {})
    .then(() => noteEnded(dispatcher));
});

function onExit(): void {
  const threads = new Set([...unclosed].map(({ homeThread }) => homeThread));
  const results = [...threads].map((thread) => thread.closeAllNow());
  if (results.includes(false) && !Number(process.exitCode)) process.exitCode = 1;
}

/** `dispatcher` must hold no reference to `dirfile`, which could then never be collected. */
export function endIfForgotten(dirfile: object, dispatcher: Dispatcher): void {
  collected.register(dirfile, dispatcher, dispatcher);
  if (dispatcher.isWritable && unclosed.add(dispatcher).size === 1) process.on('exit', onExit);
}

export function noteEnded(dispatcher: Dispatcher): void {
  collected.unregister(dispatcher);
  if (unclosed.delete(dispatcher) && unclosed.size === 0) process.off('exit', onExit);
}
