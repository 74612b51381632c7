// With no argument, a writer and a reader on one dirfile. With a path, `getdata-wasm info`.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const words = process.argv.slice(2);
if (words.length === 0) await import('./lifecycle.mjs');
else {
  const command = fileURLToPath(new URL('../dist/lib/cli.cjs', import.meta.url));
  // npm runs scripts from the package's folder, and notes the caller's in INIT_CWD.
  const options = { cwd: process.env.INIT_CWD, stdio: 'inherit' };
  process.exitCode = spawnSync(process.execPath, [command, 'info', ...words], options).status ?? 1;
}
