import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { writeFileSync } from 'node:fs';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { assetsOfWorker, embeddedAssets, WORKER_SCRIPT } from './scripts/rollup-assets.mjs';
import { bindingsAsFunctions, moduleComment } from './scripts/rollup-declarations.mjs';
import { bundledLicences } from './scripts/rollup-licences.mjs';
import { pageStyles } from './scripts/rollup-page.mjs';

const dir = 'dist/lib';
const libraries = {
  index: 'src/dirfile/index.ts',
  c: 'src/c/index.ts',
  conformance: 'src/conformance/index.ts',
  promises: 'src/promises/index.ts',
  tools: 'src/tools/index.ts',
};
const external = [/^node:/, 'fs', 'path'];

/**
 * `import` and `require` share one copy of the code, so that `instanceof GetDataError` holds across
 * them. It is CommonJS because Node 20 cannot require a module, and starts faster for it.
 * @type {import('rollup').Plugin}
 */
const moduleWrappers = {
  name: 'module-wrappers',
  writeBundle() {
    for (const name of Object.keys(libraries)) {
      const exported = Object.keys(createRequire(import.meta.url)(resolve(dir, `${name}.cjs`)));
      // An import of CommonJS would first scan it for exports, which takes longer than running it.
      const library = `createRequire(import.meta.url)('./${name}.cjs')`;
      writeFileSync(
        `${dir}/${name}.mjs`,
        `import { createRequire } from 'node:module';\n\nexport const { ${exported.join(', ')} } = ${library};\n`,
      );
      writeFileSync(`${dir}/${name}.d.mts`, `export * from './${name}.cjs';\n`);
    }
  },
};

/** @type {() => import('rollup').Plugin[]} */
const compiling = () => [esbuild({ target: 'node20' }), commonjs({ include: /\.cjs$/, extensions: ['.cjs'] })];

export default [
  {
    input: { ...libraries, cli: 'src/cli/main.ts', worker: 'src/promises/worker.ts' },
    external,
    plugins: [
      ...compiling(),
      nodeResolve({ resolveOnly: (name) => !name.startsWith('.') }),
      moduleWrappers,
      bundledLicences,
    ],
    output: {
      dir,
      format: 'cjs',
      entryFileNames: '[name].cjs',
      chunkFileNames: 'shared-[name].cjs',
      generatedCode: 'es2015',
      dynamicImportInCjs: false,
    },
  },
  {
    input: 'src/viewer/page/main.ts',
    plugins: [esbuild({ target: 'es2022', minify: true }), nodeResolve(), pageStyles, bundledLicences],
    output: { file: `${dir}/viewer-page.js`, format: 'iife' },
  },
  {
    input: 'src/promises/worker.ts',
    external,
    plugins: [assetsOfWorker, ...compiling()],
    output: { file: WORKER_SCRIPT, format: 'cjs' },
  },
  // Bundlers, unlike Node, take the "module" condition of package.json.
  {
    input: libraries,
    external,
    plugins: [embeddedAssets, ...compiling()],
    output: { dir: 'dist/bundler', format: 'es', entryFileNames: '[name].mjs', chunkFileNames: 'shared-[name].mjs' },
  },
  {
    input: libraries,
    external: [...external, /\.cjs$/],
    plugins: [dts(), bindingsAsFunctions],
    output: {
      dir,
      entryFileNames: '[name].d.cts',
      chunkFileNames: 'shared-[name].d.cts',
      banner: moduleComment,
      intro: ({ name }) =>
        ['index', 'promises', 'tools'].includes(name) ? '/// <reference lib="esnext.disposable" />' : '',
    },
  },
];
