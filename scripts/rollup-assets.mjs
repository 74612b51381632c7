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

/** @type {import('rollup').Plugin} */
export const heldAssets = {
  name: 'held-assets',
  load(id) {
    // The glue works out its own folder, which it never needs, by a name that ES modules lack.
    if (id.endsWith('wasm/out/getdata.cjs')) return fs.readFileSync(id, 'utf8').replace(/\b__(dir|file)name\b/g, '""');
    if (!id.endsWith('src/host/assets.ts')) return null;
    return `import { brotliDecompressSync } from 'node:zlib';
      export const packagePath = (name) => name;
      export const moduleBytes = () => ${packed(fs.readFileSync('wasm/out/getdata.wasm'))};
      export const heldCaseFiles = () => JSON.parse(${packed(JSON.stringify(caseFiles()))});`;
  },
};
