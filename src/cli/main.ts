#!/usr/bin/env node
import fs from 'node:fs';
import { GD_GETDATA_VERSION } from '../c/constants.js';
import { onInterruption } from '../host/interruption.js';
import { type Main, runProgram } from '../runtime/program.js';
import { ReaderGone, writeFailure } from './output.js';
import { forTerminal } from '../text/escaping.js';
import { print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm COMMAND [arguments]

  info DIRFILE [PATTERN]           what a dirfile holds
  export DIRFILE [FIELD...]        its fields as CSV or Parquet
  tail DIRFILE FIELD...            its last frames, and with -f the next
  copy SOURCE TARGET [FIELD...]    part of it as a new dirfile
  plot DIRFILE FIELD...            its fields in the terminal, as an SVG or as a page
  view DIRFILE [FIELD...]          search, plot and watch it in a browser

  verify DIRFILE                   read all of it, and say whether it is whole
  diff FIRST SECOND                compare two dirfiles by meaning
  repair DIRFILE                   mend what a crash has left
  convert DIRFILE --encoding NAME  compress or unpack it in place

  conform [options] -- COMMAND...  run the conformance cases against an implementation
  compare DIRFILE -- COMMAND...    read your own dirfile through it and through the reference
  adapter                          be the reference implementation, on standard input and output
  constants                        print the flags, types and error codes that an adapter needs
  checkdirfile DIRFILE             GetData's own tool: check a dirfile's metadata
  dirfile2ascii [options] ...      GetData's own tool: print fields as text

  -h, --help                       this text; after a command, that command's
  -v, --version                    the versions of this package and of GetData
`;

function tool(name: string, main: Main): (words: string[]) => number {
  return (words) => runProgram(main, [name, ...words]);
}

function version(): number {
  const { version: own } = JSON.parse(fs.readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  return print(`getdata-wasm ${own} (GetData ${GD_GETDATA_VERSION})\n`);
}

type Command = (words: string[]) => number | Promise<number>;

/** A command loads only its own code, and its own libraries. */
function loaded(load: () => Promise<{ run: Command }>): Command {
  return async (words) => (await load()).run(words);
}

const COMMANDS = new Map<string, Command>([
  ['info', loaded(() => import('./info/info.js'))],
  ['export', loaded(() => import('./export.js'))],
  ['tail', loaded(() => import('./tail.js'))],
  ['copy', loaded(() => import('./copy.js'))],
  ['plot', loaded(() => import('./plot/plot.js'))],
  ['view', loaded(() => import('./view.js'))],
  ['verify', loaded(() => import('./verify.js'))],
  ['diff', loaded(() => import('./diff.js'))],
  ['repair', loaded(() => import('./repair.js'))],
  ['convert', loaded(() => import('./convert.js'))],
  ['conform', loaded(() => import('./conform.js'))],
  ['compare', loaded(() => import('./compare.js'))],
  ['adapter', loaded(() => import('./adapter.js'))],
  ['constants', loaded(() => import('./constants.js'))],
  ['checkdirfile', tool('checkdirfile', (c) => c._gdw_checkdirfile)],
  ['dirfile2ascii', tool('dirfile2ascii', (c) => c._gdw_dirfile2ascii)],
  ['--help', () => print(HELP)],
  ['-h', () => print(HELP)],
  ['--version', version],
  ['-v', version],
]);

let hasFailed = false;

/** Only the first failure is printed, since a failed write is both thrown and emitted. */
function fail(error: Error, name: string): void {
  // A reader such as `head` may leave before the end.
  if (error instanceof ReaderGone || hasFailed) return;
  hasFailed = true;
  // As with diff(1), 1 only ever means that there are differences.
  process.exitCode = error instanceof UsageError || name === 'diff' ? 2 : 1;
  process.stderr.write(`getdata-wasm: ${error.message.replace(/[^\n]+/g, forTerminal)}\n`);
  if (error instanceof UsageError)
    process.stderr.write(`Try 'getdata-wasm ${COMMANDS.has(name) ? `${name} ` : ''}--help'.\n`);
}

async function runCommand([name, ...words]: string[]): Promise<void> {
  process.stdout.on('error', (error: Error) => fail(writeFailure('standard output', error), name));
  // There is nowhere left to report this.
  process.stderr.on('error', () => {});
  try {
    const command = COMMANDS.get(name);
    if (!command) throw new UsageError(name === undefined ? 'give a command' : `there is no command "${name}"`);
    const status = await command(words);
    if (!hasFailed) process.exitCode = status;
  } catch (error) {
    fail(error as Error, name);
  }
}

async function main(): Promise<void> {
  if (process.pid === 1) {
    process.exitCode = await (await import('./supervising.js')).runAsChild();
    if (process.exitCode !== undefined) return;
    // With no child, listening is the only way to get a signal at all.
    onInterruption(() => {});
  }
  await runCommand(process.argv.slice(2));
}

void main();
