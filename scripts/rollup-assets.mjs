// For the build that bundlers take: a bundle has no files beside it, so they go into the code.
import fs from 'node:fs';
import zlib from 'node:zlib';

/** @type {(bytes: Buffer | string) => string} */
function packed(bytes) {
  const params = { [zlib.constants.BROTLI_PARAM_QUALITY]: 9, [zlib.constants.BROTLI_PARAM_LGWIN]: 24 };
  return `brotliDecompressSync(Buffer.from('${zlib.brotliCompressSync(bytes, { params }).toString('base64')}', 'base64'))`;
}

/** @type {() => [string, string][]} */
const caseFiles = () =>
  ['cases', 'cases/generated'].flatMap((folder) =>
    fs
      .readdirSync(folder)
      .filter((name) => name.endsWith('.cases'))
      .sort()
      .map((name) => [`${folder}/${name}`, fs.readFileSync(`${folder}/${name}`, 'utf8')]),
  );

/** @type {(standIn: () => string) => import('rollup').Plugin} */
const replacingAssets = (standIn) => ({
  name: 'held-assets',
  load(id) {
    // The glue works out its own folder, which it never needs, by a name that ES modules lack.
    if (id.endsWith('wasm/out/getdata.cjs')) return fs.readFileSync(id, 'utf8').replace(/\b__(dir|file)name\b/g, '""');
    return id.endsWith('src/host/assets.ts') ? standIn() : null;
  },
});

/** The worker as one script, which is built first and then embedded as text. */
export const WORKER_SCRIPT = 'build/worker.cjs';

export const assetsOfWorker = replacingAssets(
  () => `import { workerData } from 'node:worker_threads';
    export const moduleBytes = () => workerData.moduleBytes;`,
);

export const embeddedAssets = replacingAssets(
  () => `import { brotliDecompressSync } from 'node:zlib';
    let bytes;
    export const packagePath = (name) => name;
    export const moduleBytes = () => (bytes ??= ${packed(fs.readFileSync('wasm/out/getdata.wasm'))});
    export const embeddedCaseFiles = () => JSON.parse(${packed(JSON.stringify(caseFiles()))});
    export const workerProgram = () =>
      ({ source: ${packed(fs.readFileSync(WORKER_SCRIPT))}.toString(), isText: true, moduleBytes: moduleBytes() });`,
);
