import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { attempt } from '../cli/command.mjs';
import { folderWith, snapshot } from '../support/files.mjs';
import { CLI } from '../support/paths.mjs';
import { started } from '../support/processes.mjs';
import { FLIGHT, writeFlight } from '../support/rough-dirfiles.mjs';
import { eventually, viewing } from './viewing.mjs';

const small = () => folderWith({ format: 'a1 RAW UINT8 1\na2 PHASE a1 0\nz LINCOM a1 1;1 0\n', a1: 'abc' });

/** `fetch` would tidy the path, and would not send another host name. */
function statusOf({ address }, target, options = {}) {
  const { hostname, port } = new URL(address);
  return new Promise((resolve, reject) => {
    const request = http.request({ hostname, port, path: target, ...options }, (response) =>
      resolve(response.resume().statusCode),
    );
    request.on('error', reject).end();
  });
}

test('listens on the loopback address, and gives nothing without its token or to another host name', async () => {
  const view = await viewing(small(), 'a?', 'z', '--last', '20');
  expect(view.address).toMatch(
    /^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/#panel=a1&panel=a2&panel=z.r&and=z.i&clock=&last=20$/,
  );
  const { pathname: own, port } = new URL(view.address);
  const listening = fs
    .readFileSync('/proc/net/tcp', 'utf8')
    .match(new RegExp(`\\w+(?=:0*${Number(port).toString(16)} 0+:0+ 0A)`, 'gi'));
  expect(listening).toEqual(['0100007F']);
  for (const target of [
    '/',
    '/state',
    '//state',
    `/${'0'.repeat(32)}/state`,
    `${own.slice(0, -2)}/state`,
    `/x/..${own}state`,
  ])
    expect(await statusOf(view, target), target).toBe(403);
  for (const [host, status] of Object.entries({
    'localhost:1': 200,
    'example.test': 403,
    '127.0.0.1.example.test': 403,
  }))
    expect(await statusOf(view, `${own}state`, { headers: { host } }), host).toBe(status);
  for (const method of ['POST', 'PUT', 'DELETE']) expect(await statusOf(view, `${own}state`, { method })).toBe(405);
  for (const name of ['format', '../format', 'constructor']) expect(await statusOf(view, own + name)).toBe(404);
  expect(new URL((await viewing(small())).address).pathname).not.toBe(own);
});

test('requests name fields and keep to the limits, and nothing is written', async () => {
  const folder = small();
  fs.writeFileSync(path.join(folder, 'secret'), 'xyz');
  const [before, view] = [snapshot(folder), await viewing(folder)];
  for (const field of ['secret', './a1', path.join(folder, 'a1')])
    expect(await view.curve(field, 0, 3, 1)).toMatchObject({
      rows: [],
      problem: expect.stringMatching(/not found|no field/),
    });
  const range = { field: 'a1', from: 0, to: 3, step: 1 };
  for (const [name, query, message] of [
    ['curve', { ...range, step: 1e-4 }, /at most 10000 bins/],
    ['curve', { ...range, step: -1 }, /at most 10000 bins/],
    ['curve', { ...range, to: 'Infinity' }, /"to" must be a number/],
    ['curve', { ...range, from: 3 }, /less than/],
    ['curve', { ...range, field: 'a'.repeat(1025) }, /at most 1024 characters/],
    ['csv', { ...range, field: Array(33).fill('a1') }, /at most 32/],
    ['latest', { field: Array(101).fill('a1') }, /at most 100/],
    ['details', {}, /Name a field/],
  ]) {
    const response = await view.get(name, query);
    expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(message)]);
  }
  expect((await view.curve('a1', -1e300, 1e300, 1e297)).rows).toEqual([[0, 97, 99]]);
  expect(snapshot(folder)).toEqual(before);
});

test('lists fields in natural order, with latest values, definitions and problems', async () => {
  const view = await viewing(writeFlight(folderWith(), 11));
  const { fields, clocks } = await view.json('fields');
  expect(fields.map(({ name }) => name).join(' ')).toMatch(/ hk1 hk2 .* hk9 hk10 i INDEX /);
  expect(clocks).toEqual(['time']);
  expect(await view.json('latest', { field: ['time', 'adc', 'target', 'gyro'] })).toEqual([
    { text: String(FLIGHT.start + 3599) },
    { text: '800' },
    { text: 'Vela C' },
    { problem: expect.stringMatching(/gyro.*No such file/) },
  ]);
  expect((await view.json('details', { field: 'tones' })).values).toEqual([
    '1.5',
    '2.5',
    '3.5',
    '4.5',
    '5.5',
    '6.5',
    '7.5',
    '8.5',
  ]);
});

test('sees a field that is added in the second of the open, and outlasts a torn line and a missing file', async () => {
  const folder = small();
  const [view, format] = [await viewing(folder), path.join(folder, 'format')];
  const field = async (wanted) => (await view.json('fields')).fields.find(({ name }) => name === wanted);
  const { mtime } = fs.statSync(format);
  fs.appendFileSync(format, 'b RAW UINT8 1\n');
  fs.utimesSync(format, mtime, mtime);
  await eventually(async () => expect((await field('b'))?.problem).toMatch(/No such file/));
  fs.writeFileSync(path.join(folder, 'b'), 'x');
  await eventually(async () => expect(await view.json('latest', { field: 'b' })).toEqual([{ text: '120' }]));
  expect(await field('b')).toEqual({ name: 'b', type: 'RAW', dataType: 'uint8', samplesPerFrame: 1 });

  fs.appendFileSync(format, 'c RA');
  await eventually(async () =>
    expect((await view.json('state')).problems).toEqual([expect.stringMatching(/last good format/)]),
  );
  expect((await view.curve('b', 0, 3, 1)).rows).toEqual([[0, 120, 120]]);
  fs.appendFileSync(format, 'W UINT8 1\n');
  await eventually(async () => expect((await view.json('state')).problems).toEqual([]));
});

test('stops reading for a request that has been given up', async () => {
  // The file has no blocks on disk, and reading all of it would take hours.
  const folder = folderWith({ format: 'a RAW UINT8 1\nb RAW UINT8 1\n', a: '', b: 'x' });
  fs.truncateSync(path.join(folder, 'a'), 2 ** 43);
  const view = await viewing(folder, '--threads', '1');
  const bytesRead = () => Number(/rchar: (\d+)/.exec(fs.readFileSync(`/proc/${view.pid}/io`, 'utf8'))[1]);
  const leaving = new AbortController();
  const request = view.get('curve', { field: 'a', from: 0, to: 2 ** 43, step: 2 ** 33 }, { signal: leaving.signal });
  await eventually(() => expect(bytesRead()).toBeGreaterThan(1e8));
  leaving.abort();
  await expect(request).rejects.toThrow(/abort/);
  await eventually(async () => {
    const before = bytesRead();
    expect((await view.curve('b', 0, 1, 1)).rows).toEqual([[0, 120, 120]]);
    expect(bytesRead() - before).toBeLessThan(1e4);
  });
});

test('a zoom reads little of the file, and a live update only its new frames', async () => {
  const folder = folderWith({ format: 'a RAW UINT8 100\n', a: new Uint8Array(2e7) });
  const view = await viewing(folder, '--threads', '1');
  const bytesRead = () => Number(/rchar: (\d+)/.exec(fs.readFileSync(`/proc/${view.pid}/io`, 'utf8'))[1]);
  async function costOf(work) {
    const before = bytesRead();
    await work();
    return bytesRead() - before;
  }
  const whole = await costOf(() => view.curve('a', 0, 2e5, 128));
  expect(whole / 2e7).toBeCloseTo(1, 1);
  for (let width = 1e5; width > 1; width /= 3)
    expect(await costOf(() => view.curve('a', 7e4, 7e4 + width, width / 1500))).toBeLessThan(2e6);
  fs.appendFileSync(path.join(folder, 'a'), new Uint8Array(1000).fill(9));
  const update = () =>
    eventually(async () => expect((await view.curve('a', 199_808, 200_010, 128)).rows.at(-1)[2]).toBe(9));
  expect(await costOf(update)).toBeLessThan(2e5);
});

test('opens the browser that BROWSER names', async () => {
  const folder = folderWith({ browser: '#!/bin/sh\necho "$1" > "$0.opened"\n' });
  fs.chmodSync(path.join(folder, 'browser'), 0o755);
  const { output } = started('env', [
    `BROWSER=${folder}/browser`,
    process.execPath,
    CLI,
    'view',
    small(),
    '--port',
    '0',
  ]);
  await eventually(() =>
    expect(fs.readFileSync(path.join(folder, 'browser.opened'), 'utf8')).toBe(output() || 'not yet'),
  );
});

test('a wrong command line says what to do', async () => {
  const taken = net.createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void taken.close());
  await new Promise((resolve) => taken.once('listening', resolve));
  for (const [words, status, message] of [
    [[small(), 'a3'], 1, /no field a3. Did you mean a1 or a2/],
    [[small(), '--time', 't'], 1, /no field t/],
    [[small(), '--last', '90s'], 2, /needs a clock/],
    [[small(), '--port', `${taken.address().port}`], 1, /Choose another --port/],
    [[small(), '--host', ''], 2, /--host takes/],
    [[folderWith()], 1, /format/],
    [[folderWith({ 'one/format': '' })], 2, /name their clock with --time/],
  ])
    expect(attempt('view', ...words, '--no-open')).toMatchObject({
      status,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
});
