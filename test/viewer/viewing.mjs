// The command `view`, started as a user would, and the requests that its page makes.
import { vi } from 'vitest';
import { CLI } from '../support/paths.mjs';
import { started } from '../support/processes.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';

export async function viewing(...words) {
  const server = started(process.execPath, [CLI, 'view', ...words, '--no-open', '--port', '0']);
  const printed = vi.waitUntil(() => server.output().endsWith('\n'), { timeout: WAIT_LIMIT, interval: 10 });
  await Promise.race([printed, server.ended]);
  const address = server.output().trim();

  function get(name, query = {}, options = {}) {
    const pairs = Object.entries(query).flatMap(([key, values]) => [values].flat().map((value) => [key, value]));
    return fetch(new URL(`${name}?${new URLSearchParams(pairs)}`, address), options);
  }
  /** Its numbers, in rows of `width`. */
  async function drawing(name, query, width) {
    const response = await get(name, query);
    if (!response.ok) throw new Error(await response.text());
    const numbers = new Float64Array(await response.arrayBuffer());
    const rows = Array.from({ length: numbers.length / width }, (_, at) => [
      ...numbers.subarray(width * at, width * (at + 1)),
    ]);
    return { rows, ...JSON.parse(decodeURIComponent(response.headers.get('Drawing'))) };
  }
  return {
    ...server,
    address,
    get,
    json: async (name, query) => (await get(name, query)).json(),
    curve: (field, from, to, step, more) => drawing('curve', { field, from, to, step, ...more }, 3),
    path: (x, field, from, to) => drawing('path', { x, field, from, to }, 2),
  };
}

/** Repeats `check` until it passes, since the server looks at the disk only so often. */
export const eventually = (check) => vi.waitFor(check, { timeout: WAIT_LIMIT, interval: 25 });
