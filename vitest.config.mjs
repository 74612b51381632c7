import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** @type {(path: string) => string} */
const source = (path) => fileURLToPath(new URL(`src/${path}/index.ts`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^getdata-wasm$/, replacement: source('dirfile') },
      { find: /^getdata-wasm\/(c|conformance)$/, replacement: source('$1') },
    ],
  },
  test: {
    include: ['test/**/*.test.mjs'],
    exclude: ['test/upstream/**'],
    setupFiles: ['test/support/setup.mjs'],
    maxWorkers: availableParallelism(),
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/getdata\.cjs$/] } },
  },
});
