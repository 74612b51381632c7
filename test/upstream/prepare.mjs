// Writes the C that links GetData's test programs into one, with a `main` that picks by name.
// Usage: prepare.mjs TEST_FOLDER OUTPUT_FOLDER
import fs from 'node:fs';
import path from 'node:path';

const [tests, output] = process.argv.slice(2);

// Some of the enc_*.c are programs' shared bodies, not programs.
const source = (name) => fs.readFileSync(path.join(tests, `${name}.c`), 'latin1');
const all = fs
  .readdirSync(tests)
  .filter((name) => name.endsWith('.c'))
  .map((name) => name.slice(0, -2))
  .sort();
const included = new Set(
  all.flatMap((name) => [...source(name).matchAll(/#include "(\w+)\.c"/g)].map((match) => match[1])),
);
const programs = all.filter((name) => !(name.startsWith('enc_') && included.has(name)));

fs.rmSync(output, { recursive: true, force: true });
fs.mkdirSync(output, { recursive: true });

// Whatever a program defines at the top level may clash with another's.
function globalsOf(name) {
  const declarations = source(name).match(/^(?!static|typedef|struct|enum)[a-z][\w *]*[ *]\w+ *(\(|[=;[,].*)/gm) ?? [];
  return declarations.flatMap((declaration) =>
    [...declaration.matchAll(/[ *]([a-z_]\w*) *(?=[(=;[,])/g)].map((match) => match[1]),
  );
}

function inclusionOf(name) {
  const symbols = [...new Set(['main', ...globalsOf(name)])];
  const renames = symbols.map((symbol) => `#define ${symbol} ${name}_${symbol}\n`);
  return `${renames.join('')}#include "${path.resolve(tests, name)}.c"\n${symbols.map((symbol) => `#undef ${symbol}\n`).join('')}`;
}

// Parsing the headers is most of the work, so programs that define nothing but `main` share a file.
const standsAlone = (name) =>
  /^(#\s*(define|undef|include (?!"test\.h"))|static|typedef|struct|enum)/m.test(source(name));
const plain = programs.filter((name) => !standsAlone(name));
const units = [...programs.filter(standsAlone).map((name) => [name])];
while (plain.length > 0) units.push(plain.splice(0, 100));
for (const unit of units) fs.writeFileSync(path.join(output, `${unit[0]}.c`), unit.map(inclusionOf).join(''));
fs.writeFileSync(path.join(output, 'programs.inc'), programs.map((name) => `PROGRAM(${name})\n`).join(''));
