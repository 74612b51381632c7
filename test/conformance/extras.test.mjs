import { parseCases, ReferenceAdapter, runConformance } from 'getdata-wasm/conformance';
import { describe, expect, test } from 'vitest';
import { ORACLE, ORACLE_ENV } from '../support/paths.mjs';
import { WAIT_LIMIT } from '../support/waiting.mjs';
import { wrapped } from './flaws.mjs';

const WRITING = `write("d/format", "/ENCODING none\\na RAW UINT8 1\\n")
gd_open("$DIR/d", GD_RDWR)
gd_putdata("a", 0, 0, 0, 3, GD_UINT8, UINT8[1, 2, 3])`;

const cases = parseCases(
  `== moved
write("here/format", "")
chdir("$DIR")
gd_open("here", GD_RDONLY)
== limited
limit(2)
${WRITING}
  => 2
== unlimited
${WRITING}
  => 3
== failing
write("d/format", "/ENCODING none\\na RAW UINT8 1\\nb RAW UINT8 1\\nc RAW UINT8 1\\n")
write("d/a", UINT8[1])
write("d/b", UINT8[2])
write("d/c", UINT8[3])
gd_open("$DIR/d", GD_RDONLY)
fail("open", "$DIR/d/a")
fail("open", "$DIR/d/b")
gd_getdata("a", 0, 0, 0, 1, GD_UINT8)
  => UINT8[]
  !! GD_E_IO
gd_getdata("b", 0, 0, 0, 1, GD_UINT8)
  => UINT8[]
  !! GD_E_IO
gd_getdata("c", 0, 0, 0, 1, GD_UINT8)
  => UINT8[3]
fail(null)
gd_getdata("a", 0, 0, 0, 1, GD_UINT8)
  => UINT8[1]
fail("open", "/")
== counted
vacate()
${WRITING}
  => 3
gd_spf("a")
  => 1
descriptors("$DIR/d/a")
  => 1
gd_close()
descriptors("$DIR")`,
  'extras',
);

const offering = (extras, onRequest = () => {}) =>
  wrapped((request, pass) => {
    onRequest(request);
    return request.call === 'hello' ? { protocol: 1, extras } : pass();
  });

describe.each([
  ['the reference', () => new ReferenceAdapter()],
  ['the oracle', ORACLE],
])('%s', (_, adapter) => {
  test('takes every extra request, and a reset undoes them', async () => {
    const folder = process.cwd();
    expect(await runConformance({ adapter, cases, env: ORACLE_ENV, timeout: WAIT_LIMIT })).toMatchObject({
      passed: 5,
      failed: 0,
    });
    expect(process.cwd()).toBe(folder);
  });
});

test.each([
  [undefined, ['chdir', 'limit', 'fail', 'vacate']],
  [
    ['chdir', 'limit'],
    ['fail', 'vacate'],
  ],
  [['limit', 'fail', 'vacate'], ['chdir']],
])('an adapter that offers %j is never sent %j', async (extras, others) => {
  const calls = [];
  const { results } = await runConformance({ cases, adapter: offering(extras, ({ call }) => calls.push(call)) });
  expect(calls.filter((call) => others.includes(call))).toEqual([]);
  expect(results.filter(({ status }) => status !== 'passed')).toMatchObject(
    others.map((name) => ({ status: 'skipped', reason: `needs the extra request ${name}` })),
  );
});

test('a count of descriptors that is not offered is left out by itself', async () => {
  const { results } = await runConformance({ cases, names: ['counted'], adapter: offering(['vacate']) });
  expect(results).toMatchObject([{ status: 'passed', leftOut: ['descriptors("$DIR/d/a")', 'descriptors("$DIR")'] }]);
});

test.each([[['chroot']], ['limit']])('to offer %j is an error', async (extras) => {
  await expect(runConformance({ cases, adapter: offering(extras) })).rejects.toThrow(
    '"extras" must list some of chdir, limit, fail, vacate, descriptors',
  );
});

test.each([-1, 1.5, '2'])('the reference refuses a limit of %j', (bytes) => {
  expect(new ReferenceAdapter().send({ call: 'limit', args: [bytes] }).failure).toMatch(/takes a number of bytes/);
});

test.each([[['melt', '/']], [['open']], [['constructor', '/']], [[]]])('the reference refuses the fault %j', (args) => {
  expect(new ReferenceAdapter().send({ call: 'fail', args }).failure).toMatch(/takes one of open, read, write/);
});

test('the reference counts descriptors only for a path', () => {
  expect(new ReferenceAdapter().send({ call: 'descriptors', args: [] }).failure).toMatch(/takes the start of a path/);
});

test('a pause holds back the next request, and is not sent', async () => {
  const times = new Map();
  const paused = parseCases('== paused\ngd_invalid_dirfile()\npause(60)\ngd_discard()', 'extras');
  const adapter = offering([], ({ call }) => times.has(call) || times.set(call, performance.now()));
  expect(await runConformance({ cases: paused, adapter })).toMatchObject({ passed: 1 });
  expect(times.has('pause')).toBe(false);
  expect(times.get('gd_discard') - times.get('gd_invalid_dirfile')).toBeGreaterThan(50);
});
