import path from 'node:path';
import { expect, test } from 'vitest';
import { opened } from '../support/dirfiles.mjs';
import { folderWith, relink } from '../support/files.mjs';
import { started, startedScript } from '../support/processes.mjs';
import { eventually, viewing } from '../viewer/viewing.mjs';
import { inkOf, textIn, valuesIn, visit } from './pages.mjs';

/** Logs 20 frames a second. `count` is the frame's number, plus `base`. It resolves once there is a frame. */
async function logging(folder, base, options = {}) {
  const logger = startedScript(
    `const dirfile = Dirfile.open(args[0], { create: true, ...JSON.parse(args[2]) });
    if (!dirfile.has('time')) for (const line of ['time RAW FLOAT64 1', 'count RAW INT32 1']) dirfile.add(line);
    setInterval(() => {
      dirfile.appendFrames({ time: [Date.now() / 1000], count: [Number(args[1]) + dirfile.frameCount()] });
      dirfile.sync();
      console.log();
    }, 50);`,
    [folder, `${base}`, JSON.stringify(options)],
  );
  await eventually(() => expect(logger.output()).not.toBe(''));
  return logger;
}

const newest = (page, panel) => expect.poll(async () => (await valuesIn(page, panel))?.[1]);

test.each(['none', 'gzip'])(
  'follows a logger of %s through a new field, a kill, a restart and a rollover',
  async (encoding) => {
    const top = folderWith();
    const [first, second, link] = ['first', 'second', 'current'].map((name) => path.join(top, name));
    let logger = await logging(first, 0, { encoding });
    relink(link, first);
    const view = await viewing(link, 'count', '--last', '20');
    const page = await visit(view.address);
    await textIn(page, '.status').toBe('Live');
    await newest(page).toBeGreaterThan(60);
    const [oldest, latest] = await valuesIn(page);
    expect(latest - oldest).toBeLessThanOrEqual(20);

    const editor = opened(first, { write: true });
    editor.add('twice LINCOM count 2 0');
    editor.close();
    await page.click('.row[title=twice]');
    await newest(page, 1).toBeGreaterThan(2 * latest + 40);

    await logger.kill();
    await textIn(page, '.status').toMatch(/^No new data for \d+ s$/);
    const logged = opened(first).frameCount();
    await newest(page).toBe(logged - 1);
    logger = await logging(first, 1000);
    await newest(page).toBeGreaterThan(1000 + logged);
    await textIn(page, '.status').toBe('Live');

    await logging(second, 5000, { encoding });
    relink(link, second);
    await newest(page).toBeGreaterThan(5030);
    await textIn(page, '.messages').toMatch(/started again/);
    await textIn(page, '.note.problem').toMatch(/twice/);

    await Promise.all([view.kill('SIGINT'), logger.kill()]);
    await textIn(page, '.status').toBe('Server stopped');
    expect((await inkOf(page)).ink).not.toEqual([]);
  },
);

test('follows a writer that empties its dirfile and starts again', async () => {
  const folder = path.join(folderWith(), 'run');
  const logger = await logging(folder, 9000);
  const page = await visit((await viewing(folder, 'count')).address);
  await newest(page).toBeGreaterThan(9020);
  await logger.kill();
  await logging(folder, 0, { truncate: true });
  await newest(page).toBeLessThan(9000);
  await expect.poll(async () => (await valuesIn(page))?.[0]).toBe(0);
});

test('follows a folder into its next dirfile, and keeps the last in sight', async () => {
  const folder = folderWith();
  const logger = await logging(path.join(folder, 'b'), 0);
  const page = await visit((await viewing(folder, 'count', '--time', 'time', '--last', '1h')).address);
  await newest(page).toBeGreaterThan(10);
  await logger.kill();
  await logging(path.join(folder, 'a'), 5000);
  await newest(page).toBeGreaterThan(5010);
  expect((await valuesIn(page))[0]).toBe(0);
});

test('ten pages follow the example logger, and each asks only for what is new', async () => {
  const folder = path.join(folderWith(), 'log');
  const logger = started(process.execPath, ['examples/logger.mjs', folder]);
  await eventually(() => expect(logger.output()).toContain('\n30 frames'));
  const { address } = await viewing(folder, 'INDEX');
  const page = await visit(address);
  await newest(page).toBeGreaterThan(0);
  await page.fill('.last', '2 min');
  await page.keyboard.press('Enter');
  expect(new URL(page.url()).hash).toBe('#panel=INDEX&last=120');

  // Tabs of one browser share its six connections to a server.
  const tabs = await Promise.all(Array.from({ length: 9 }, () => page.context().newPage()));
  for (const tab of tabs) await tab.goto(page.url());
  const frames = opened(folder).frameCount();
  for (const tab of [...tabs, page]) await newest(tab).toBeGreaterThan(frames);
  for (const tab of tabs) await tab.close();

  const asked = [];
  page.on('request', (request) => request.url().includes('/curve?') && asked.push(new URL(request.url()).searchParams));
  await expect.poll(() => asked.length).toBeGreaterThan(4);
  const overlaps = asked.slice(1).map((query, at) => asked[at].get('to') - query.get('from'));
  expect(Math.max(...overlaps)).toBeLessThan(1);
});
