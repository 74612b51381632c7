import { fileURLToPath } from 'node:url';
import base from '../../vitest.config.mjs';

const { maxWorkers, projects } = base.test;

export default {
  ...projects[0],
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    ...projects[0].test,
    maxWorkers,
    include: ['test/upstream/*.test.mjs'],
    exclude: [],
    reporters: [['default', { summary: false }]],
  },
};
