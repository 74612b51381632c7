// Rule 3 across threads: Node ends a worker without warning, so its dirfiles are closed from here first.
import type { Placement } from './placement.js';

const unclosed = new Set<Placement>();
const collected = new FinalizationRegistry<Placement>((placement) => {
  placement.forget();
  // Its thread may not have closed it yet when the process ends.
  void placement
    .inTurn('dispose', [])
    .catch(() => {})
    .then(() => noteEnded(placement));
});

function onExit(): void {
  const threads = new Set([...unclosed].map(({ homeThread }) => homeThread));
  const results = [...threads].map((thread) => thread.closeAllNow());
  if (results.includes(false) && !Number(process.exitCode)) process.exitCode = 1;
}

/** `placement` must not lead back to `dirfile`, which could then never be collected. */
export function endIfForgotten(dirfile: object, placement: Placement): void {
  collected.register(dirfile, placement, placement);
  if (placement.isWritable && unclosed.add(placement).size === 1) process.on('exit', onExit);
}

export function noteEnded(placement: Placement): void {
  collected.unregister(placement);
  if (unclosed.delete(placement) && unclosed.size === 0) process.off('exit', onExit);
}
