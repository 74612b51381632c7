// The options that conform and compare share.
import { type Level, LEVELS } from '../conformance/cases.js';
import { forTerminal } from '../text/escaping.js';
import { parseTimeout, UsageError } from './usage.js';

export const SHARED_OPTIONS = {
  level: { type: 'string' },
  ulps: { type: 'string' },
  timeout: { type: 'string' },
  verbose: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

interface Settings {
  level: Level;
  ulps?: number;
  timeout?: number;
  onTrace?(line: string): void;
}

export function parseWhole(option: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
  throw new UsageError(`--${option} takes a whole number from ${least} up, not "${text}"`);
}

export function settingsOf(values: { level?: string; ulps?: string; timeout?: string; verbose?: boolean }): Settings {
  const level = (values.level ?? 'getdata') as Level;
  if (!LEVELS.includes(level)) throw new UsageError(`--level takes standard, api or getdata, not "${level}"`);
  return {
    level,
    ulps: parseWhole('ulps', values.ulps, 0),
    timeout: parseTimeout(values.timeout),
    onTrace: values.verbose ? (line) => process.stderr.write(`${forTerminal(line)}\n`) : undefined,
  };
}
