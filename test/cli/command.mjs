import { CLI } from '../support/paths.mjs';
import { run, succeed } from '../support/processes.mjs';

/** Its status and what it printed. */
export const attempt = (...words) => run(process.execPath, [CLI, ...words]);

/** What it printed, having succeeded. */
export const printed = (...words) => succeed(process.execPath, [CLI, ...words]);

/** A shell line in which `"$@"` is the command. */
export const inShell = (line, ...words) =>
  run('bash', ['-o', 'pipefail', '-c', line, 'bash', process.execPath, CLI, ...words]);
