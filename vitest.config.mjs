import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** @type {(path: string) => string} */
const own = (path) => fileURLToPath(new URL(path, import.meta.url));

/** @type {(name: string, dirfile: string, include: string[]) => import('vitest/config').UserWorkspaceConfig} */
const project = (name, dirfile, include) => ({
  resolve: {
    alias: [
      { find: /^getdata-wasm$/, replacement: own(dirfile) },
      { find: /^getdata-wasm\/(c|conformance|promises)$/, replacement: own('src/$1/index.ts') },
    ],
  },
  test: {
    name,
    include,
    exclude: ['test/upstream/**'],
    setupFiles: ['test/support/setup.mjs'],
    env: { DIRFILE_CLASS: name },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/getdata\.cjs$/] } },
  },
});

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    projects: [
      project('plain', 'src/dirfile/index.ts', ['test/**/*.test.mjs']),
      project('promises', 'test/promises/blocking.mjs', ['test/{dirfile,editing,samples,tables,logging}/*.test.mjs']),
    ],
  },
});
