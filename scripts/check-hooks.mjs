// Fails the build if a hook no longer takes effect. A hook is a macro that redirects a call in GetData's source, and it
// silently does nothing once that call is renamed or removed. So this counts the calls in the compiler's output.
// Usage: check-hooks.mjs HOOKS_TXT HEADER.h... UNIT.ll...
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';

const [listPath, ...paths] = process.argv.slice(2);

/** @type {(path: string, pattern: RegExp) => string[]} */
const namesIn = (path, pattern) => [...readFileSync(path, 'utf8').matchAll(pattern)].map((match) => match[1]);

/** Both map "HOOK in UNIT.c" to a number of calls. @type {Map<string, number>[]} */
const [expected, found] = [new Map(), new Map()];
/** @type {Set<string>} */
const listed = new Set();

for (const line of namesIn(listPath, /^(\w.*)/gm)) {
  const [hook, ...uses] = line.trim().split(/\s+/);
  for (const [unit, calls] of uses.map((use) => use.split(':'))) {
    listed.add(hook);
    expected.set(`${hook} in ${unit}.c`, Number(calls));
  }
}

for (const path of paths.filter((name) => name.endsWith('.ll')))
  for (const hook of namesIn(path, /\bcall [^@\n]*@(gdw_hook_\w+)\(/g)) {
    const key = `${hook} in ${basename(path, '.ll')}.c`;
    found.set(key, (found.get(key) ?? 0) + 1);
  }

/** @type {string[]} */
const problems = [];
for (const key of new Set([...expected.keys(), ...found.keys()])) {
  const [wanted, actual] = [expected.get(key) ?? 0, found.get(key) ?? 0];
  if (actual !== wanted) problems.push(`${key}: the compiler emitted ${actual} calls, but ${listPath} lists ${wanted}`);
}
for (const path of paths.filter((name) => name.endsWith('.h')))
  for (const hook of new Set(namesIn(path, /\b(gdw_hook_\w+)/g)))
    if (!listed.has(hook)) problems.push(`${hook} is in ${path}, but ${listPath} lists no unit that calls it`);

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
