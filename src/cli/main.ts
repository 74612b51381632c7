#!/usr/bin/env node
import fs from 'node:fs';
import { GD_GETDATA_VERSION } from '../c/constants.js';
import { type Main, runProgram } from '../runtime/program.js';
import { adapter } from './adapter.js';
import { compare } from './compare.js';
import { conform } from './conform.js';
import { constants } from './constants.js';
import { print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm COMMAND [arguments]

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

const COMMANDS = new Map<string, (words: string[]) => number | Promise<number>>([
  ['conform', conform],
  ['compare', compare],
  ['adapter', adapter],
  ['constants', constants],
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
    process.stderr.write(`getdata-wasm: ${(error as Error).message}\n`);
    if (!(error instanceof UsageError)) return 1;
    process.stderr.write(`Try 'getdata-wasm ${command ? `${name} ` : ''}--help'.\n`);
    return 2;
  }
}

// A reader such as `head` may leave before the end.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
void main(process.argv.slice(2)).then((status) => (process.exitCode = status));
