import { fileURLToPath } from 'node:url';
import base from '../../vitest.config.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

const [plain] = base.test.projects;

export default {
  ...plain,
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    ...plain.test,
    maxWorkers: 1,
    include: ['test/browser/*.test.mjs'],
    exclude: [],
    expect: { poll: { timeout: WAIT_LIMIT } },
  },
};
