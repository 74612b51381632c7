import fs from 'node:fs';

/**
 * Puts the licence of each npm package that is bundled beside those of the C.
 * @type {import('rollup').Plugin}
 */
export const bundledLicences = {
  name: 'bundled-licences',
  writeBundle(_, bundle) {
    const modules = Object.values(bundle).flatMap((chunk) => Object.entries(chunk.modules ?? {}));
    const used = modules.filter(([, { renderedLength }]) => renderedLength > 0);
    for (const [, folder, name] of used.map(([id]) => /^\0?(.*node_modules\/([^/]+))\//.exec(id)).filter(Boolean)) {
      const licence = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
      fs.copyFileSync(`${folder}/${licence}`, `dist/licenses/${name}-LICENSE.txt`);
    }
  },
};
