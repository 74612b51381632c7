// Closes the dirfiles that their program forgets. At exit Node ends a worker without warning, so the caller's thread
// has it close its dirfiles first.
import { quietly } from '../dirfile/storage/files.js';
import { writeStandardStream } from '../host/standard-streams.js';
import type { Dispatcher } from './dispatcher.js';

const unclosed = new Set<Dispatcher>();
const collected = new FinalizationRegistry<Dispatcher>((dispatcher) => {
  dispatcher.forget();
  // Its thread may not have closed it yet when the process ends.
  void dispatcher
    .inTurn('dispose', [])
    .catch(() => {})
    .then(() => {
      // A loss is left for `onExit` to report.
      if (!(dispatcher.homeThread.death && dispatcher.risksSilentLoss)) noteEnded(dispatcher);
    });
});

function reportLoss({ path }: Dispatcher): void {
  const problem = 'its worker thread has died, so what was not synced may be lost';
  // process.stderr might not be drained before the process ends.
  const message = Buffer.from(`getdata-wasm: could not close ${path}: ${problem}\n`);
  // If this cannot be printed, the exit status still tells of it.
  quietly(() => writeStandardStream(2, message, 0, message.length));
}

function onExit(): void {
  const threads = new Set([...unclosed].map(({ homeThread }) => homeThread));
  const results = [...threads].map((thread) => thread.closeAllNow());
  const lost = [...unclosed].filter(({ homeThread, risksSilentLoss }) => homeThread.death && risksSilentLoss);
  lost.forEach(reportLoss);
  if ((results.includes('failed') || lost.length > 0) && !Number(process.exitCode)) process.exitCode = 1;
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
