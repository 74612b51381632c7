import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach } from 'vitest';
import { SKIPPED_LIST, skipWhatCannotRun } from './skipping.mjs';

skipWhatCannotRun(SKIPPED_LIST);

// Lets the event loop turn between synchronous tests, so that their results are reported as they come.
beforeEach(() => sleep(1));

// A worker sends its results to vitest, and fails the whole run if it hears no reply within a minute. That limit cannot
// be configured, and a synchronous test on a slow machine can keep the worker from listening for longer. The results
// have arrived all the same, so a late reply is ignored.
const worker = globalThis.__vitest_worker__;
const { onTaskUpdate } = worker.rpc;

async function sendResults(...results) {
  try {
    await onTaskUpdate(...results);
  } catch (error) {
    if (!error.message.includes('Timeout calling "onTaskUpdate"')) throw error;
  }
}

worker.rpc = new Proxy(worker.rpc, { get: (rpc, name) => (name === 'onTaskUpdate' ? sendResults : rpc[name]) });
