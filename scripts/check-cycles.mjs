// Fails the build if some of the given object files depend on each other in a circle, by function or by variable.
// Usage: check-cycles.mjs NM OBJECT.o...
import { execFileSync } from 'node:child_process';

const [nm, ...objects] = process.argv.slice(2);

// Each line is "FILE: SYMBOL TYPE ...", and the type U marks a symbol that is only used.
const listing = execFileSync(nm, ['--portability', '--print-file-name', '--extern-only', ...objects], {
  encoding: 'utf8',
});
const symbols = [...listing.matchAll(/^(.+): (\S+) (\w)/gm)].map(([, file, name, type]) => ({ file, name, type }));
if (symbols.length === 0) throw new Error(`${nm} listed no symbols`);

const definedIn = new Map(symbols.filter(({ type }) => type !== 'U').map(({ name, file }) => [name, file]));
const uses = symbols.filter(({ name, type }) => type === 'U' && definedIn.has(name));
/** Files that lead to no circle. @type {Set<string>} */
const cleared = new Set();

/** Follows every use from `file`, which was reached by `trail`. @type {(file: string, trail: typeof uses) => void} */
function visit(file, trail) {
  if (cleared.has(file)) return;
  const start = trail.findIndex((use) => use.file === file);
  if (start >= 0) {
    console.error('These files depend on each other in a circle:');
    for (const use of trail.slice(start)) console.error(`  ${use.file} uses ${use.name} of ${definedIn.get(use.name)}`);
    process.exit(1);
  }
  for (const use of uses) if (use.file === file) visit(definedIn.get(use.name), [...trail, use]);
  cleared.add(file);
}

for (const { file } of uses) visit(file, []);
