import { fileURLToPath } from 'node:url';
import base from '../../vitest.config.mjs';

export default {
  ...base,
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    ...base.test,
    include: ['test/upstream/*.test.mjs'],
    exclude: [],
    reporters: [['default', { summary: false }]],
  },
};
