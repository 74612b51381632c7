const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const cleanUps = new Set<() => void>();

function cleanUpAll(): void {
  for (const cleanUp of [...cleanUps]) cleanUp();
  cleanUps.clear();
  listen('off');
}

function onSignal(signal: NodeJS.Signals): void {
  cleanUpAll();
  // A listener takes the place of the signal's usual effect.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function listen(method: 'on' | 'off'): void {
  process[method]('exit', cleanUpAll);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

/** Runs `cleanUp` if the process is interrupted or exits before the returned function is called. */
export function onInterruption(cleanUp: () => void): () => void {
  if (cleanUps.size === 0) listen('on');
  cleanUps.add(cleanUp);
  return () => {
    if (cleanUps.delete(cleanUp) && cleanUps.size === 0) listen('off');
  };
}
