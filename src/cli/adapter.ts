import { createInterface } from 'node:readline';
import { DirfileAdapter } from '../conformance/dirfile-adapter.js';
import { type Adapter, isRecord, type Request } from '../conformance/protocol.js';
import { ReferenceAdapter } from '../conformance/reference-adapter.js';
import { parseCommandLine, print, UsageError } from './usage.js';

const HELP = `Usage: getdata-wasm adapter [--dirfile]

The reference adapter: reads one JSON request a line, and writes one JSON answer a line.

  --dirfile  answer with the class Dirfile, which follows the Standard where GetData does not; it only reads
`;

function answer(adapter: Adapter, line: string): unknown {
  try {
    const request: unknown = JSON.parse(line);
    return isRecord(request)
      ? adapter.send(request as unknown as Request)
      : { failure: 'a request must be a JSON object' };
  } catch (error) {
    return { failure: `the request is not JSON: ${(error as Error).message}` };
  }
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseCommandLine(words, {
    dirfile: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
  });
  if (values.help) return print(HELP);
  if (positionals.length > 0) throw new UsageError('adapter takes no arguments');
  const adapter = values.dirfile ? new DirfileAdapter() : new ReferenceAdapter();
  for await (const line of createInterface({ input: process.stdin })) {
    if (line.trim()) process.stdout.write(`${JSON.stringify(answer(adapter, line))}\n`);
  }
  adapter.stop();
  return 0;
}
