import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach } from 'vitest';

// A run of synchronous tests would keep the worker from hearing vitest, which gives up after a minute.
beforeEach(() => sleep(1));
