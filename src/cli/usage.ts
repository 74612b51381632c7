import { parseArgs, type ParseArgsConfig } from 'node:util';

/** The command line was wrong. The exit status is 2. */
export class UsageError extends Error {}

type Options = NonNullable<ParseArgsConfig['options']>;

interface Parsed<O extends Options> {
  values: ReturnType<typeof parseArgs<{ options: O; allowPositionals: true }>>['values'];
  positionals: string[];
  /** What follows `--`. */
  command: string[];
}

export function parseCommandLine<O extends Options>(words: string[], options: O): Parsed<O> {
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  try {
    return {
      ...parseArgs({ args: words.slice(0, end), options, allowPositionals: true }),
      command: words.slice(end + 1),
    };
  } catch (error) {
    throw new UsageError((error as Error).message.replace(/\. To specify a positional.*/s, ''));
  }
}

export function requireCommand(command: string[]): void {
  if (command.length === 0) throw new UsageError("give the adapter's command after --");
}

export function parseTimeout(seconds: string | undefined): number | undefined {
  if (seconds === undefined) return undefined;
  if (Number(seconds) > 0 && Number(seconds) < 2e6) return Number(seconds) * 1000;
  throw new UsageError(`--timeout takes a number of seconds, not "${seconds}"`);
}

/** Prints, and gives the status for success. */
export function print(text: string): number {
  process.stdout.write(text);
  return 0;
}
