// Writes the files of entry/ that package.json exports. Each passes on a library of dist/lib, or says that there is none.
// Node checks the names that a program imports before it runs any code, so they must be spelt out in a committed file.
import fs from 'node:fs';
import { createRequire } from 'node:module';

const BANNER = '// Written by scripts/write-entries.mjs.\n';

const { exports } = JSON.parse(fs.readFileSync('package.json', 'utf8'));

for (const conditions of Object.values(exports)) {
  const [, name] = /^\.\/entry\/(\w+)\.cjs$/.exec(conditions.require?.default) ?? [];
  if (!name) continue;
  const library = `../dist/lib/${name}.cjs`;
  fs.writeFileSync(
    `entry/${name}.cjs`,
    `${BANNER}try {
  module.exports = require('${library}');
} catch (error) {
  throw require('./not-built.cjs')(error);
}
`,
  );
  const names = Object.keys(createRequire(import.meta.url)(library)).sort();
  // An import of CommonJS would first scan it for exports, which takes longer than running it.
  fs.writeFileSync(
    `entry/${name}.mjs`,
    `${BANNER}import { createRequire } from 'node:module';

export const {
${names.map((each) => `  ${each},\n`).join('')}} = createRequire(import.meta.url)('./${name}.cjs');
`,
  );
}
