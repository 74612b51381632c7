import { parseArgs, type ParseArgsConfig } from 'node:util';
import { forTerminal } from '../text/escaping.js';

/** The command line was wrong. The exit status is 2. */
export class UsageError extends Error {}

type Options = NonNullable<ParseArgsConfig['options']>;

interface CommandLine<O extends Options> {
  values: ReturnType<typeof parseArgs<{ options: O; allowPositionals: true }>>['values'];
  positionals: string[];
  /** What follows `--`. */
  command: string[];
}

const endOfOptions = (words: string[]): number => (words.includes('--') ? words.indexOf('--') : words.length);

/** A negative number after an option is its value, which Node would take for another option. */
function withNumbersJoined(words: string[]): string[] {
  const end = endOfOptions(words);
  const isJoined = (at: number): boolean =>
    at < end && /^-[\d.]/.test(words[at]) && /^--[\w-]+$/.test(words[at - 1] ?? '');
  return words.flatMap((word, at) => (isJoined(at) ? [] : [isJoined(at + 1) ? `${word}=${words[at + 1]}` : word]));
}

/** After `--`, every word is a positional one. */
export function parseArguments<O extends Options>(words: string[], options: O): Omit<CommandLine<O>, 'command'> {
  try {
    return parseArgs({ args: withNumbersJoined(words), options, allowPositionals: true });
  } catch (error) {
    const advice = '. Put -- before a name that starts with a dash';
    throw new UsageError((error as Error).message.replace(/\. To specify a positional.*/s, advice));
  }
}

export function parseCommandLine<O extends Options>(words: string[], options: O): CommandLine<O> {
  const end = endOfOptions(words);
  return { ...parseArguments(words.slice(0, end), options), command: words.slice(end + 1) };
}

export function requireCommand(command: string[]): void {
  if (command.length === 0) throw new UsageError("give the adapter's command after --");
}

export function parseTimeout(seconds: string | undefined): number | undefined {
  if (seconds === undefined) return undefined;
  if (Number(seconds) > 0 && Number(seconds) < 2e6) return Number(seconds) * 1000;
  throw new UsageError(`--timeout takes a number of seconds, not "${seconds}"`);
}

/** Tells of something that does not stop the command. */
export function warn(text: string): void {
  process.stderr.write(`getdata-wasm: ${text.replace(/[^\n]+/g, forTerminal)}\n`);
}

/** Prints, and gives the status for success. */
export function print(text: string): number {
  process.stdout.write(text);
  return 0;
}
