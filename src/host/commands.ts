// Starts and ends other programs.
import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { IS_WINDOWS } from './windows-paths.js';

/** The file that Windows would run for a command. */
function findProgram(
  command: string,
  { PATH, Path, PATHEXT = '.COM;.EXE;.BAT;.CMD' }: NodeJS.ProcessEnv,
): string | undefined {
  const folders = /[\\/]/.test(command) ? ['.'] : ['.', ...(PATH ?? Path ?? '').split(';')];
  const names = [
    ...(path.extname(command) ? [command] : []),
    ...PATHEXT.split(';').map((extension) => command + extension),
  ];
  return folders
    .flatMap((folder) => names.map((name) => path.resolve(folder.replaceAll('"', ''), name)))
    .find((file) => fs.existsSync(file));
}

/**
 * Only cmd.exe runs a batch file, and it has no escape that holds when the file passes its arguments on.
 * So each word comes from a variable, and never leaves its quotes.
 */
function startBatchFile(words: readonly string[], env: NodeJS.ProcessEnv): ChildProcessWithoutNullStreams {
  const broken = words.find((word) => /[\r\n%]/.test(word));
  if (broken !== undefined)
    throw new TypeError(
      `a batch file would not take ${JSON.stringify(broken)} as text, for its % or line break; start the program itself`,
    );
  const variables = words.map((word, at) => [`GETDATA_WORD_${at}`, `"${word.replace(/(\\*)("|$)/g, '$1$1$2$2')}"`]);
  const line = variables.map(([name]) => `%${name}%`).join(' ');
  return spawn(env.ComSpec ?? 'cmd.exe', ['/d', '/v:off', '/s', '/c', `"${line}"`], {
    env: { ...env, ...Object.fromEntries(variables) },
    windowsVerbatimArguments: true,
  });
}

/** Starts a program so that `endProgram` also ends what it starts, as a wrapper such as `cargo run` does. */
export function startProgram([command, ...args]: readonly string[], env = process.env): ChildProcessWithoutNullStreams {
  const file = IS_WINDOWS ? findProgram(command, env) : undefined;
  if (file && /\.(cmd|bat)$/i.test(file)) return startBatchFile([file, ...args], env);
  return spawn(command, args, { env, detached: !IS_WINDOWS });
}

export function endProgram({ pid, exitCode }: ChildProcessWithoutNullStreams): void {
  if (pid === undefined || (IS_WINDOWS && exitCode !== null)) return;
  try {
    if (IS_WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
    process.kill(IS_WINDOWS ? pid : -pid, 'SIGKILL');
  } catch {
    // It has gone already.
  }
}

/** A word as the system's usual shell takes it. */
export function shellWord(word: string): string {
  if (IS_WINDOWS) return /^[\w@+=:,.\\/-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
