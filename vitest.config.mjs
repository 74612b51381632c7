import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { skipReporter } from './test/support/skipping.mjs';

// Node reads these certificates at every start, which can take several times as long as the start itself. The tests
// start thousands of processes, and none of them uses the network.
delete process.env.NODE_EXTRA_CA_CERTS;

/** @type {(path: string) => string} */
const own = (path) => fileURLToPath(new URL(path, import.meta.url));

/** @type {(name: string, dirfile: string, include: string[]) => import('vitest/config').UserWorkspaceConfig} */
const project = (name, dirfile, include) => ({
  resolve: {
    alias: [
      { find: /^getdata-wasm$/, replacement: own(dirfile) },
      { find: /^getdata-wasm\/(c|conformance|promises|tools)$/, replacement: own('src/$1/index.ts') },
    ],
  },
  test: {
    name,
    include,
    exclude: ['test/upstream/**', 'test/browser/**'],
    setupFiles: ['test/support/setup.mjs'],
    // Where the system lacked xz or bzip2, build.sh may have had conda install them.
    env: { DIRFILE_CLASS: name, PATH: `${process.env.PATH}:${own('build/conda/tools/bin')}` },
    // These only end a test that hangs. The longest takes about a minute, and must still pass on a busy machine.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    server: { deps: { external: [/getdata\.cjs$/] } },
  },
});

/** The others stand in for `fs`, or run scripts of their own; test/promises/ has their counterparts. */
const FOR_BOTH_CLASSES = [
  'test/dirfile/{api,corrections,rough}.test.mjs',
  'test/editing/edits.test.mjs',
  'test/logging/two-writers.test.mjs',
  'test/samples/{finding,values}.test.mjs',
  'test/tables/{table,clocks,envelope,timeline}.test.mjs',
  ...(process.env.FULL_SWEEPS
    ? [
        'test/dirfile/{follow,limits,model,split-reads,text-files}.test.mjs',
        'test/editing/{property,real-dirfiles}.test.mjs',
        'test/logging/frames.test.mjs',
        'test/samples/{compressed,property,shortcuts}.test.mjs',
        'test/tables/{copy,property}.test.mjs',
      ]
    : []),
];

export default defineConfig({
  test: {
    maxWorkers: availableParallelism(),
    reporters: ['default', skipReporter],
    projects: [
      project('plain', 'src/dirfile/index.ts', ['test/**/*.test.mjs']),
      project('promises', 'test/promises/blocking.mjs', FOR_BOTH_CLASSES),
    ],
  },
});
