import * as gd from '../c/constants.js';
import { parseCommandLine, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm constants [--json]

Prints every flag, type and error code of getdata.h with its value, one a line.
`;

export function run(words: string[]): number {
  const { values, positionals } = parseCommandLine(words, {
    json: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
  });
  if (values.help) return print(HELP);
  if (positionals.length > 0) throw new UsageError('constants takes no arguments');
  const numbers = Object.entries(gd).filter(([, value]) => typeof value === 'number');
  if (values.json) return print(`${JSON.stringify(Object.fromEntries(numbers), null, 2)}\n`);
  return print(numbers.map(([name, value]) => `${name} ${value}\n`).join(''));
}
