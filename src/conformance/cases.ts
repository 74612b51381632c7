// Reads the case files that docs/manual/case-files.md describes.
import fs from 'node:fs';
import path from 'node:path';
import { embeddedCaseFiles, packagePath } from '../host/assets.js';
import { parseValues } from './notation.js';
import { type Answer, isRecord, type Value } from './protocol.js';
import { STANDARD_RULES } from './standard-rules.js';

/**
 * Who requires a check. Each level includes those before it.
 * - `standard`: the Dirfile Standards, whatever the API.
 * - `api`: the man pages of GetData's C functions.
 * - `getdata`: GetData's own choices.
 */
export type Level = 'standard' | 'api' | 'getdata';

export const LEVELS: readonly Level[] = ['standard', 'api', 'getdata'];

/** How the answer at the levels `standard` and `api` differs from GetData's. */
export interface StandardAnswer {
  /** The right result, where GetData's is wrong. */
  result?: Value;
  /** The right error, where GetData wrongly gives none. */
  error?: number;
  /** The places, from 0, of the samples that may have any value. */
  open?: number[];
  /** The places of the samples that may have any value at `standard`, and must be 0, NaN or null at `api`. */
  padding?: number[];
  /** The least and the most samples that an answer may have at `standard`, where the field's end is left open. */
  count?: number[];
}

/** One line of a case: a call for the adapter to make, or an action on the case's files. */
export interface Step {
  /** A function such as `gd_getdata`, an extra request such as `chdir`, or a file action such as `write`. */
  verb: string;
  /** The name of the dirfile handle that the call is made on. It is `D` unless the step names another. */
  handle: string;
  /** The arguments, without the handle. */
  args: Value[];
  /** The answer that the step must get at the level `getdata`, and at the others unless `standard` amends it. */
  expected: Answer;
  /** The lowest level at which the answer is checked. Default: `getdata`. */
  level?: Level;
  /** The names of the Standard's rules that the answer rests on. */
  rules?: string[];
  /** What is expected instead below the level `getdata`. */
  standard?: StandardAnswer;
  /** The step as it is written in the case file. */
  source: string;
  /** The lines of text that follow a `write` or an `append`, which go into its file. */
  text?: string[];
  /** The step's line number in the case file. */
  line: number;
}

/** One test: steps that are performed in order, in a new temporary folder. */
export interface Case {
  /** The name by which the case is selected, and listed as a known failure. */
  name: string;
  /** Labels by which cases are selected. The first is its topic: the name of the case file, without `.cases`. */
  tags: string[];
  /** The man page, and the section of it, that specifies the behaviour. */
  spec: string;
  /** The path of the case file. */
  file: string;
  /** The steps, including those of any set-up that the case uses. */
  steps: Step[];
}

export function parseStep(source: string, line = 0, level?: Level): Step {
  const match = /^(?:(\w+)\.)?(\w+)\((.*)\)$/s.exec(source);
  if (!match) throw new SyntaxError(`expected a step such as gd_sync(null), not: ${source}`);
  return {
    handle: match[1] ?? 'D',
    verb: match[2],
    args: parseValues(match[3]),
    expected: { result: 0, error: 0 },
    source,
    line,
    level,
  };
}

function parseLevel(word: string): Level {
  if (LEVELS.includes(word as Level)) return word as Level;
  throw new SyntaxError(`a level is standard, api or getdata, not "${word}"`);
}

function parseRules(names: string[]): string[] {
  const unknownName = names.find((name) => !STANDARD_RULES.has(name));
  if (unknownName !== undefined)
    throw new SyntaxError(`there is no rule "${unknownName}"; there are ${[...STANDARD_RULES.keys()].join(', ')}`);
  return names;
}

function parseStandardAnswer(text: string): StandardAnswer {
  const [answer] = parseValues(text);
  const isSound = ([key, value]: [string, Value]): boolean =>
    ['open', 'padding', 'count'].includes(key) ? Array.isArray(value) : key === 'result' || key === 'error';
  if (isRecord(answer) && Object.entries(answer).every(isSound)) return answer;
  throw new SyntaxError('"?>" takes an object with a result or an error, or the lists open, padding and count');
}

/** Adds an indented line to the step above it. The line is more of a file's text, or a part of the expected answer. */
function extend(step: Step | undefined, mark: string, rest: string): void {
  if (!step) throw new SyntaxError(`"${mark}" must follow a step`);
  if (mark === '|') {
    step.args[1] = `${(step.args[1] as string | undefined) ?? ''}${rest}\n`;
    (step.text ??= []).push(rest);
  } else if (mark === '=>') [step.expected.result] = parseValues(rest);
  else if (mark === '~>') [step.expected.callbacks] = parseValues(rest);
  else if (mark === '?>') step.standard = parseStandardAnswer(rest);
  else if (mark === '@@') {
    const [level, ...rules] = rest.trim().split(/\s+/);
    step.level = parseLevel(level);
    if (rules.length > 0) step.rules = parseRules(rules);
  } else [step.expected.error, step.expected.message] = parseValues(rest) as [number, Value];
}

/**
 * Parses the text of a `.cases` file.
 * @param file The file's path. It appears in error messages, and its base name becomes the first tag of each case.
 * @throws A `SyntaxError` that gives the file and the line.
 */
export function parseCases(text: string, file: string): Case[] {
  const blocks: Case[] = [];
  const setups = new Map<string, Case>();
  let level: Level | undefined;

  function take(line: string, number: number): void {
    const current = blocks.at(-1);
    const [, heading, setup] = /^== (setup (\S+)|.+)$/.exec(line) ?? [];
    const [, mark, rest] = /^ +(\||=>|~>|!!|@@|\?>) ?(.*)$/.exec(line) ?? [];
    const [, key, value] = /^(tags|spec|use|level): (.+)$/.exec(line) ?? [];
    if (heading) level = undefined;
    if (heading) blocks.push({ name: heading, tags: [path.basename(file, '.cases')], spec: '', file, steps: [] });
    else if (!current) throw new SyntaxError('a case starts with "== NAME"');
    else if (mark) extend(current.steps.at(-1), mark, rest);
    else if (key === 'tags') current.tags.push(...value.split(/\s+/));
    else if (key === 'spec') current.spec = value;
    else if (key === 'level') level = parseLevel(value.trim());
    else if (key === 'use') current.steps.push(...setupSteps(value));
    else current.steps.push(parseStep(line, number, level));
    if (setup) setups.set(setup, blocks[blocks.length - 1]);
  }

  function setupSteps(name: string): Step[] {
    const setup = setups.get(name);
    if (!setup) throw new SyntaxError(`there is no "== setup ${name}" above`);
    return setup.steps.map((step) => ({ ...step, level: step.level ?? level }));
  }

  text.split(/\r?\n/).forEach((line, index) => {
    try {
      if (line.trim() && !line.startsWith('#')) take(line, index + 1);
    } catch (error) {
      throw new SyntaxError(`${file}:${index + 1}: ${(error as Error).message}`, { cause: error });
    }
  });
  return blocks.filter((block) => !block.name.startsWith('setup '));
}

function casesIn(folder: string): Case[] {
  const files = fs
    .readdirSync(folder)
    .filter((name) => name.endsWith('.cases'))
    .sort();
  return files.flatMap((name) => parseCases(fs.readFileSync(path.join(folder, name), 'utf8'), path.join(folder, name)));
}

/**
 * Reads every case in a folder of `.cases` files.
 * @param folder By default, the cases that come with this package are read.
 */
export function loadCases(folder?: string): Case[] {
  if (folder !== undefined) return casesIn(folder);
  return (
    embeddedCaseFiles()?.flatMap(([file, text]) => parseCases(text, file)) ??
    ['cases', 'cases/generated'].map(packagePath).flatMap(casesIn)
  );
}
