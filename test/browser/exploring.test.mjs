import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { attempt } from '../cli/command.mjs';
import { folderWith, textOf } from '../support/files.mjs';
import { FLIGHT, writeFlight } from '../support/rough-dirfiles.mjs';
import { viewing } from '../viewer/viewing.mjs';
import { inkOf, labelsIn, placeIn, rangeOf, textIn, valuesIn, visit } from './pages.mjs';

const T = FLIGHT.start;
const SPIKE = T + FLIGHT.spike / 100;

async function flightPage(hash = '', housekeeping = 0, options = {}) {
  const { address } = await viewing(writeFlight(folderWith(), housekeeping));
  return visit(address + hash, options);
}

const drawn = (page, panel = 0) => expect.poll(() => valuesIn(page, panel)).toBeDefined();

test('finds a field among 3,000 by its name, units or quantity, and explains it', async () => {
  const page = await flightPage('', 3000);
  await textIn(page, '.tally').toBe('3,015 fields, 2 broken');
  for (const [typed, names] of Object.entries({
    hk299: /^hk299\|hk2990\|hk2991\|/,
    deg: /^az\|el$/,
    TEMPER: /^cold_stage$/,
    broken: /^battery\|gyro$/,
  })) {
    await page.fill('.search input', typed);
    await textIn(page, '.row .name').toMatch(names);
  }
  await page.click('.row[title=battery]');
  await textIn(page, '.details .problem').toMatch(/battery.lut: No such file/);

  await page.fill('.search input', 'cold');
  await textIn(page, '.row').toMatch(/cold_stage\s+0.28 K\s+LINTERP · 1 a frame \(1 Hz\) · Temperature/);
  await page.click('.row');
  await textIn(page, '.definition li').toBe(
    'cold_stage LINTERP adc, looked up in the table stage.lut|adc RAW stored as int16, 1 a frame',
  );

  await page.fill('.search input', 'tones');
  await page.click('.row');
  await textIn(page, '.values li').toBe('1.5|2.5|3.5|4.5|5.5|6.5|7.5|8.5');
  await page.fill('.search input', 'target');
  await textIn(page, '.row .value').toBe('Vela C');
  await textIn(page, '.legend button:first-of-type').toBe('cold_stage|tones|INDEX');
});

test('by keyboard alone: stacks, overlays, reads all panels, zooms, pans, and goes back', async () => {
  const page = await flightPage();
  await textIn(page, '.tally').toMatch(/fields/);
  for (const [name, key] of [
    ['adc', 'Enter'],
    ['az', 'Enter'],
    ['el', 'Shift+Enter'],
  ]) {
    await page.keyboard.press('/');
    await page.keyboard.type(name);
    await page.keyboard.press(key);
    await page.keyboard.press('Escape');
  }
  expect(new URL(page.url()).hash).toBe('#panel=adc&panel=az&and=el');
  await textIn(page, '.span').toBe('time [UTC]: 2024-01-31 23:30:00 to 2024-02-01 00:30:00');

  await page.keyboard.press('Shift+ArrowRight');
  await textIn(page, '.cursor').toBe('2024-02-01 00:00:00');
  for (let zooms = 0; zooms < 10; zooms++) await page.keyboard.press('+');
  const azimuth = (180 + 20 * Math.sin(1800 / 50)).toFixed(4);
  await textIn(page, '.legend output').toMatch(new RegExp(`^1000\\|${azimuth.slice(0, -1)}\\d+ deg\\|162 deg$`));

  await page.keyboard.press('0');
  await textIn(page, '.span').toMatch(/23:30:00 to/);
  await page.keyboard.press('Backspace');
  await expect.poll(() => rangeOf(page)?.[0]).toBeGreaterThan(T);
  const [from, to] = rangeOf(page);
  await page.keyboard.press('ArrowRight');
  await expect.poll(() => rangeOf(page)[0]).toBeCloseTo(from + (to - from) / 5, 0);
  await page.keyboard.press('Delete');
  await textIn(page, '.legend button:first-of-type').toBe('adc');
});

test('axes have units, dates in UTC, and the values that are in view', async () => {
  const page = await flightPage('#panel=cold_stage&panel=q&x=i');
  await labelsIn(page).toMatch(/^time \[UTC\] 23:30 2024-01-31 .* 00:00 2024-02-01 .* 00:30 K 0.28 .*0.32$/);
  await labelsIn(page, 1).toMatch(/^i .*\b2(.0)? .*3(.0)? .*4(.0)? .*-1.0 .* 0.0 .* 1.0$/);
  for (let zooms = 0; zooms < 8; zooms++) await page.keyboard.press('+');
  await labelsIn(page).toMatch(/23:59:55 .*00:00:00 2024-02-01 .*00:00:05 .*K 0.29990* .*0.30*$/);
});

test('dropouts and NaN are gaps on the screen', async () => {
  const page = await flightPage('#panel=az');
  await drawn(page);
  const inked = new Set((await inkOf(page)).ink.map(([x]) => Math.floor(x * 120)));
  // Each share is 30 frames. The line's cap may reach into the first and last of a gap.
  const blank = [...Array(120).keys()].filter((share) => !inked.has(share) && ![40, 43, 80, 83].includes(share));
  expect(blank).toEqual([41, 42, 81, 82]);
});

test('a spike stays in sight while the wheel and a drag zoom to it; the address and the CSV have that view', async () => {
  const page = await flightPage('#panel=bolo');
  await drawn(page);
  const shareOfSpike = async () => {
    const top = (await inkOf(page)).ink.filter(([, y]) => y < 0.15).map(([x]) => x);
    return top.length > 0 ? (Math.min(...top) + Math.max(...top)) / 2 : NaN;
  };
  async function findSpike() {
    const [from, to] = rangeOf(page) ?? [T, T + FLIGHT.frames];
    await expect.poll(shareOfSpike).toBeCloseTo((SPIKE - from) / (to - from), 2);
    expect((await valuesIn(page))[1]).toBe(250);
    return (SPIKE - from) / (to - from);
  }
  const share = await findSpike();
  await page.mouse.move(...(await placeIn(page, share - 0.05)));
  await page.mouse.down();
  await page.mouse.move(...(await placeIn(page, share + 0.07)), { steps: 3 });
  await page.mouse.up();
  await expect.poll(() => rangeOf(page)?.[1] - rangeOf(page)?.[0]).toBeCloseTo(0.12 * 3600, -1.5);

  for (let width; (width = rangeOf(page)[1] - rangeOf(page)[0]) > 0.2;) {
    await page.mouse.move(...(await placeIn(page, await findSpike())));
    await page.mouse.wheel(0, -400);
    await expect.poll(() => rangeOf(page)[1] - rangeOf(page)[0]).toBeLessThan(width / 2);
  }
  await page.mouse.move(...(await placeIn(page, await findSpike())));
  await textIn(page, '.legend output').toBe('250 mV');

  const colleague = await visit(page.url());
  await textIn(colleague, '.span').toBe(await page.innerText('.span'));
  const [download] = await Promise.all([colleague.waitForEvent('download'), colleague.click('text=CSV')]);
  const rows = textOf(await download.path())
    .trimEnd()
    .split('\n');
  const [first, end] = rangeOf(page).map((time) => Math.ceil((time - T) * 100));
  expect([rows[0], rows.length - 1, rows[1 + FLIGHT.spike - first]]).toEqual([
    'time,bolo',
    end - first,
    `${T + 2000}.0,250.0`,
  ]);

  await page.mouse.dblclick(...(await placeIn(page, 0.5)));
  await expect.poll(() => rangeOf(page)).toBeUndefined();
  await page.click('text=Back');
  await textIn(page, '.span').toBe(await colleague.innerText('.span'));
});

async function expectRing(page) {
  await drawn(page);
  const { ink, aspect } = await inkOf(page);
  const radii = ink.map(([x, y]) => Math.hypot((x - 0.5) * aspect, y - 0.5));
  expect(ink.length).toBeGreaterThan(500);
  expect(Math.min(...radii) / Math.max(...radii)).toBeGreaterThan(0.93);
}

test('an I/Q loop is a ring', async () => {
  const page = await flightPage('#panel=q');
  await page.click('.row[title=i]', { modifiers: ['Alt'] });
  await textIn(page, '.legend').toMatch(/against\s+i/);
  await expectRing(page);
});

test.each(['light', 'dark'])('at 800 pixels in %s, nothing overflows and text is readable', async (colorScheme) => {
  const page = await flightPage('#panel=bolo&panel=az&and=el&panel=gyro', 0, {
    colorScheme,
    viewport: { width: 800, height: 600 },
  });
  await textIn(page, '.note.problem').toMatch(/gyro.*No such file/);
  const { overflowing, contrasts, isDark } = await page.evaluate(() => {
    const { document, getComputedStyle } = globalThis;
    const luminance = (colour) => {
      const parts = colour.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2] + 0.05;
    };
    const surface = luminance(getComputedStyle(document.querySelector('aside')).backgroundColor);
    const texts = [...document.querySelectorAll('h1, .status, .about, .note, output, footer')];
    return {
      isDark: surface < 0.5,
      overflowing: [...document.querySelectorAll('body *')].filter((one) => one.getBoundingClientRect().right > 800)
        .length,
      contrasts: texts
        .map((one) => luminance(getComputedStyle(one).color) / surface)
        .map((ratio) => Math.max(ratio, 1 / ratio)),
    };
  });
  expect([overflowing, isDark]).toEqual([0, colorScheme === 'dark']);
  // WCAG's level AA.
  expect(Math.min(...contrasts)).toBeGreaterThan(4.5);
});

test("a dirfile's text stays text, in the viewer and in a saved page", async () => {
  const [name, markup] = ['a"b#c%20', '</script><img src=x onerror=alert(1)>'];
  const format = `a\\"b\\#c%20 RAW UINT8 1\na\\"b\\#c%20/units STRING "${markup}"\nnote STRING "${markup}"\n`;
  const folder = path.join(folderWith({ '<b>run/format': format, [`<b>run/${name}`]: 'xy' }), '<b>run');
  const file = path.join(folderWith(), 'page.html');
  expect(attempt('plot', folder, name, '-o', file).status).toBe(0);
  for (const address of [(await viewing(folder, name)).address, pathToFileURL(file).href]) {
    const page = await visit(address);
    await textIn(page, '.legend output').toBe(`121 ${markup}`);
    await textIn(page, 'h1, .legend button:first-of-type').toBe(`<b>run|${name}`);
    expect([await page.title(), await page.locator('img, h1 b').count()]).toEqual(['<b>run', 0]);
  }
});

test('a saved page stands alone, zooms, and says if it is thinned', async () => {
  const [folder, file] = [writeFlight(folderWith()), path.join(folderWith(), 'page.html')];
  attempt('plot', folder, 'bolo', 'az', '-x', 'time', '-o', file);
  const page = await visit(pathToFileURL(file).href, { offline: true });
  await expect.poll(async () => (await valuesIn(page))?.[1]).toBe(250);
  await textIn(page, '.messages').toMatch(/bolo is thinned from 360,000 samples/);
  await textIn(page, '.span').toBe('time [UTC]: 2024-01-31 23:30:00 to 2024-02-01 00:30:00');
  for (let zooms = 0; zooms < 4; zooms++) await page.keyboard.press('+');
  await expect.poll(async () => (await valuesIn(page))[1]).toBeLessThan(100);

  attempt('plot', folder, 'q', '-x', 'i', '-o', file);
  await expectRing(await visit(pathToFileURL(file).href, { offline: true }));
});

test('a change of axis keeps the frames in view, and shows those of a dropout', async () => {
  const page = await flightPage(`#panel=adc&from=${T + 1100}&to=${T + 1400}`);
  await drawn(page);
  await page.selectOption('select', '');
  await textIn(page, '.span').toBe('frame: 1100 to 1400');
  await expect.poll(async () => new Set((await inkOf(page)).ink.map(([x]) => Math.floor(x * 30))).size).toBe(30);
  await page.keyboard.press('Tab');
  await page.keyboard.press('+');
  await textIn(page, '.span').toBe('frame: 1175 to 1325');
  await page.selectOption('select', 'time');
  await expect.poll(() => rangeOf(page)).toEqual([T + 1175, T + 1325]);
});

test('draws a CARRAY, marks a field that has stopped, and invents no digits', async () => {
  const format = 'a RAW UINT8 1\nshort RAW UINT64 1\nsweep CARRAY FLOAT64 3 1 4 1 5\n';
  const folder = folderWith({ format, a: new Uint8Array(100), short: new BigUint64Array(30).fill(2n ** 60n + 1n) });
  const page = await visit((await viewing(folder, 'short')).address);
  await textIn(page, '.note').toBe('short ends at frame 30, before the dirfile does.');
  await textIn(page, '.legend output').toBe('1.152922e+18');
  await textIn(page, '.row.ended').toMatch(/1152921504606846977\s+Ends at frame 30/);
  await page.click('.row[title=sweep]');
  await expect.poll(() => valuesIn(page, 1)).toEqual([1, 5]);
});

test('does not call a server stopped that has yet to answer', async () => {
  const page = await flightPage();
  await page.route('**/state?*', () => {});
  await page.reload();
  expect(await page.innerText('.status')).toMatch(/^Opening|^Server busy/);
});
