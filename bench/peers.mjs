// The Python programs that a user would otherwise write. `./build.sh bench` installs their libraries, where it may.
import { execFileSync, spawnSync } from 'node:child_process';
import path from 'node:path';
import { ROOT } from '../test/support/paths.mjs';

// Debian's Python libraries belong to its own Python, which need not be the first on PATH.
const PYTHONS = ['/usr/bin/python3', path.join(ROOT, 'build/conda/peers/bin/python'), 'python3'];

/**
 * Finds a Python that has these modules. If there is none, it says so and returns undefined. Otherwise it returns a
 * function that runs a program with some arguments, and gives the JSON that the program prints.
 */
export function pythonWith(...modules) {
  const python = PYTHONS.find((program) => spawnSync(program, ['-c', `import ${modules}`]).status === 0);
  if (!python) {
    console.log(`No Python here has ${modules.join(' and ')}, so that peer is left out. Try ./build.sh bench.\n`);
    return undefined;
  }
  return (program, ...words) =>
    JSON.parse(execFileSync(python, ['-c', program, ...words.map(String)], { stdio: ['ignore', 'pipe', 'inherit'] }));
}
