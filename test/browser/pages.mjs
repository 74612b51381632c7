// A page in Chromium, and what a person sees on it.
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { launchChromium } from './chromium.mjs';

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

/** Runs in the page. Text on a canvas cannot be read back, so each canvas keeps what was last written on it. */
function noteLabels() {
  const { prototype } = globalThis.CanvasRenderingContext2D;
  const { clearRect, fillText } = prototype;
  prototype.clearRect = function (...values) {
    this.canvas.labels = [];
    clearRect.apply(this, values);
  };
  prototype.fillText = function (text, ...place) {
    this.canvas.labels?.push(text);
    fillText.call(this, text, ...place);
  };
}

/** For `expect` on the labels of a panel's axes. */
export const labelsIn = (page, panel = 0) =>
  expect.poll(() =>
    page
      .locator('canvas')
      .nth(panel)
      .evaluate((canvas) => canvas.labels.filter(Boolean).join(' ')),
  );

/** The test fails if the page throws, breaks its own policy, or asks for anything but its server. */
export async function visit(address, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1200, height: 760 },
    timezoneId: 'Asia/Tokyo',
    ...options,
  });
  const page = await context.newPage();
  page.setDefaultTimeout(WAIT_LIMIT);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => request.url().startsWith(address.split('#')[0]) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.addInitScript(noteLabels);
  await page.goto(address);
  return page;
}

/** For `expect` on text that takes a moment to appear. */
export const textIn = (page, selector) =>
  expect.poll(async () => (await page.locator(selector).allInnerTexts()).join('|'));

/** The least and greatest value that a panel shows. */
export async function valuesIn(page, panel = 0) {
  const label = await page.locator('.picture').nth(panel).getAttribute('aria-label');
  return /from (\S+) to (\S+)/.exec(label)?.slice(1).map(Number);
}

/** The pixels that have a curve's colour, as shares of the width and height of the part that has the curves. */
export function inkOf(page, panel = 0) {
  return page
    .locator('.picture')
    .nth(panel)
    .evaluate((picture) => {
      const canvas = picture.querySelector('canvas');
      const [outer, inner] = [canvas, picture.querySelector('.u-over')].map((part) => part.getBoundingClientRect());
      const [width, height] = [inner.width, inner.height].map(Math.floor);
      const { data } = canvas
        .getContext('2d')
        .getImageData(inner.left - outer.left, inner.top - outer.top, width, height);
      const ink = [];
      for (let at = 0; at < width * height; at++) {
        const [red, , blue, opacity] = data.subarray(4 * at, 4 * at + 4);
        if (opacity > 60 && Math.abs(red - blue) > 60)
          ink.push([(at % width) / width, Math.floor(at / width) / height]);
      }
      return { ink, aspect: width / height };
    });
}

/** The place of a share of a panel's width, for the mouse. */
export async function placeIn(page, share, panel = 0) {
  const { x, y, width, height } = await page.locator('.u-over').nth(panel).boundingBox();
  return [x + share * width, y + height / 2];
}

export function rangeOf(page) {
  const words = new URLSearchParams(new URL(page.url()).hash.slice(1));
  return words.has('from') ? ['from', 'to'].map((name) => Number(words.get(name))) : undefined;
}
