// With no argument, a writer and a reader on one dirfile. With a path, a summary of that dirfile.
import path from 'node:path';

const [given] = process.argv.slice(2);
try {
  if (given === undefined) await import('./lifecycle.mjs');
  // npm runs scripts from the package's folder, and notes the caller's in INIT_CWD.
  else (await import('./summary.mjs')).printSummary(path.resolve(process.env.INIT_CWD ?? '', given));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
