import { spawn } from 'node:child_process';
import { absolutePath } from '../dirfile/storage/location.js';
import { Dirfile } from '../promises/index.js';
import { dirfilesIn } from '../tools/set/members.js';
import { LIMITS, type Panel } from '../viewer/common/protocol.js';
import { hashOf, panelFor } from '../viewer/common/view.js';
import { Run } from '../viewer/server/run.js';
import { serve } from '../viewer/server/server.js';
import { Catalogs } from '../viewer/server/catalog.js';
import { OPEN_HELP, OPEN_OPTIONS, withOpenFlags } from './opening.js';
import { isPattern, matcher } from '../text/patterns.js';
import { COMMON_HELP, COMMON_OPTIONS, parseCount } from './ranges.js';
import { requireClockFor } from './sets.js';
import { noSuchField, requireField } from './source.js';
import { parseDuration } from './times.js';
import { parseArguments, print, UsageError, warn } from './usage.js';

const [DEFAULT_PORT, LAST_PORT] = [8437, 65_535];

const HELP = `Usage: getdata-wasm view DIRFILE [FIELD...] [options]

Serves a page on which to search, plot and watch a dirfile, prints its address, and opens it in a browser.
Each FIELD gets a panel, and may be a pattern with * and ?. It runs until it is interrupted.

  --time FIELD                 the clock along the bottom (default: a field called time, or else frame numbers).
                               With it, DIRFILE may be a folder of dirfiles, which are shown as one
  --last DURATION              start by following the last 90s, 10m or 2h; or, as a bare number, so many frames
  --port N                     the port, or 0 for any (default: ${DEFAULT_PORT}, or any if that is taken)
  --host NAME                  where to listen (default: 127.0.0.1, which only this machine can reach)
  --no-open                    do not open a browser
${OPEN_HELP}${COMMON_HELP}`;

const OPTIONS = {
  time: { type: 'string' },
  last: { type: 'string' },
  port: { type: 'string' },
  host: { type: 'string' },
  'no-open': { type: 'boolean' },
  ...OPEN_OPTIONS,
  ...COMMON_OPTIONS,
} as const;

const OPENERS: Record<string, string[]> = { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] };

/** The address has been printed, so a machine with no browser loses nothing. */
function openBrowser(address: string): void {
  const [command, ...words] = process.env.BROWSER ? [process.env.BROWSER] : (OPENERS[process.platform] ?? ['xdg-open']);
  const tell = (): void => warn('no browser could be opened, so open the address yourself');
  spawn(command, [...words, address], { stdio: 'ignore', detached: true })
    .on('error', tell)
    .on('exit', (status) => status && tell())
    .unref();
}

/** A field that is broken gets its panel all the same, since the page says why and it may yet be mended. */
async function panelsFor(run: Run, catalogs: Catalogs, words: readonly string[]): Promise<Panel[]> {
  if (words.length === 0) return [];
  const [{ fields }, members] = await Promise.all([catalogs.current(), run.members()]);
  const known = new Map(fields.map((field) => [field.name, field]));
  const names = new Set<string>();
  for (const word of words) {
    if (isPattern(word) && !known.has(word)) {
      const found = fields.filter(({ name, samplesPerFrame }) => samplesPerFrame && matcher(word).test(name));
      if (found.length === 0) throw new Error(`no field that can be read matches ${word}`);
      for (const { name } of found) if (name !== 'INDEX') names.add(name);
      continue;
    }
    if (!known.has(word.replace(/\.[rima]$/, '')) && !known.has(word)) {
      if (run.isFolder) throw noSuchField(word, [...known.keys()]);
      await members[0].use(({ dirfile }) => requireField(dirfile, word));
    }
    names.add(word);
  }
  const panels = [...names].map((name) => {
    const { type } = known.get(name.replace(/\.[rima]$/, '')) ?? {};
    return panelFor(known.get(name) ?? { name, type });
  });
  const count = panels.reduce((sum, panel) => sum + panel.fields.length, 0);
  if (count > LIMITS.fields)
    throw new UsageError(`a page shows at most ${LIMITS.fields} fields, and these are ${count}`);
  return panels;
}

async function listen(run: Run, catalogs: Catalogs, host: string, port?: number): Promise<string> {
  try {
    return await serve(run, catalogs, host, port ?? DEFAULT_PORT);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && port === undefined) return listen(run, catalogs, host, 0);
    const advice = code === 'EADDRINUSE' || code === 'EACCES' ? 'Choose another --port, or 0 for any' : 'Check --host';
    throw new Error(`cannot listen on ${host}: ${message}. ${advice}`, { cause: error });
  }
}

export async function run(words: string[]): Promise<number> {
  const { values, positionals } = parseArguments(words, OPTIONS);
  if (values.help) return print(HELP);
  const [given, ...names] = positionals;
  if (given === undefined) throw new UsageError('give a dirfile');
  const { time, host = '127.0.0.1' } = values;
  const [port, threads] = [parseCount(values.port, '--port'), parseCount(values.threads, '--threads', 1)];
  if (port !== undefined && port > LAST_PORT) throw new UsageError(`--port takes a number up to ${LAST_PORT}`);
  // Node would take an empty name for every address.
  if (host === '') throw new UsageError('--host takes a name or an address');
  const isInFrames = /^\d+$/.test(values.last ?? '');
  const last = isInFrames ? parseCount(values.last, '--last', 1) : parseDuration(values.last);

  const path = absolutePath(given);
  const count = dirfilesIn(path).length;
  requireClockFor(given, count, time);
  const viewed = new Run(path, count > 0, time, (member) =>
    withOpenFlags(values, (options) => Dirfile.open(member, { ...options, threads })),
  );
  const catalogs = new Catalogs(viewed);
  const members = await viewed.members();
  if (!viewed.isFolder)
    await members[0].use(async ({ dirfile }) => time === undefined || (await requireField(dirfile, time)));
  else if ((await viewed.layout(time)).axis.clock === undefined)
    throw new Error(`no dirfile in ${given} has a time in ${time}. ${(await viewed.layout(time)).problems[0]}`);
  if (last !== undefined && !isInFrames && (await catalogs.defaultClock()) === undefined)
    throw new UsageError(`--last ${values.last} needs a clock: name it with --time FIELD, or give a number of frames`);
  const panels = await panelsFor(viewed, catalogs, names);

  const address =
    (await listen(viewed, catalogs, host, port)) + hashOf({ panels, last, clock: isInFrames ? '' : undefined });
  print(`${address}\n`);
  if (!values['no-open']) openBrowser(address);
  return 0;
}
