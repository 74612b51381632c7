// Runs the command as a child when this is process 1, as it is in a container.
// The kernel drops any signal that process 1 has no handler for, and a handler cannot run while JavaScript is busy or
// blocked. An ordinary child has neither problem, so this process only passes the signals on.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { SIGNALS, statusAfter } from '../host/interruption.js';

/** Gives the child each descriptor under its own number, so that `-o /dev/fd/3` means the same there. */
function descriptors(): (number | 'ignore')[] {
  const listed = fs.existsSync('/dev/fd') ? fs.readdirSync('/dev/fd').map(Number) : [];
  const isOpen = (fd: number): boolean => fd <= 2 || fs.existsSync(`/dev/fd/${fd}`);
  return Array.from({ length: Math.max(2, ...listed) + 1 }, (_, fd) => (isOpen(fd) ? fd : 'ignore'));
}

/** Resolves to the exit status, or to `undefined` if no child can be started. */
export async function runAsChild(): Promise<number | undefined> {
  try {
    // Unless it is detached, the child gets a terminal's Ctrl-C twice, and the second would cut its cleaning up short.
    const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: descriptors(),
      detached: true,
    });
    await once(child, 'spawn');
    for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
    const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return status ?? statusAfter(signal);
  } catch {
    // Node's permission model, or a limit on processes, forbids a child.
    return undefined;
  }
}
