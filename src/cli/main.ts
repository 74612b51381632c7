#!/usr/bin/env node
import fs from 'node:fs';
import { GD_GETDATA_VERSION } from '../c/constants.js';
import { type Main, runProgram } from '../runtime/program.js';
import { ReaderGone } from './output.js';
import { forTerminal } from './text.js';
import { print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm COMMAND [arguments]

  info DIRFILE [PATTERN]           what a dirfile holds
  export DIRFILE FIELD...          its fields as CSV or Parquet
  tail DIRFILE FIELD...            its last frames, and with -f the next
  copy SOURCE TARGET [FIELD...]    part of it as a new dirfile
  plot DIRFILE FIELD...            its fields in the terminal, or as an SVG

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
  ['info', loaded(() => import('./info.js'))],
  ['export', loaded(() => import('./export.js'))],
  ['tail', loaded(() => import('./tail.js'))],
  ['copy', loaded(() => import('./copy.js'))],
  ['plot', loaded(() => import('./plot/plot.js'))],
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

async function main([name, ...words]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  try {
    if (!command) throw new UsageError(name === undefined ? 'give a command' : `there is no command "${name}"`);
    return await command(words);
  } catch (error) {
    if (error instanceof ReaderGone) return 0;
    process.stderr.write(`getdata-wasm: ${(error as Error).message.replace(/[^\n]+/g, forTerminal)}\n`);
    if (!(error instanceof UsageError)) return 1;
    process.stderr.write(`Try 'getdata-wasm ${command ? `${name} ` : ''}--help'.\n`);
    return 2;
  }
}

// A reader such as `head` may leave before the end.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE' && error.code !== 'EOF') throw error;
});
void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
