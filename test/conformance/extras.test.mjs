import { parseCases, ReferenceAdapter, runConformance } from 'getdata-wasm/conformance';
import { describe, expect, test } from 'vitest';
import { ORACLE, ORACLE_ENV } from '../support/paths.mjs';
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
  => 3`,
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
  test('takes both extra requests, and a reset undoes them', async () => {
    const folder = process.cwd();
    expect(await runConformance({ adapter, cases, env: ORACLE_ENV })).toMatchObject({ passed: 3, failed: 0 });
    expect(process.cwd()).toBe(folder);
  });
});

test.each([
  [undefined, ['chdir', 'limit']],
  [['limit'], ['chdir']],
])('an adapter that offers %j is never sent %j', async (extras, others) => {
  const calls = [];
  const { results } = await runConformance({ cases, adapter: offering(extras, ({ call }) => calls.push(call)) });
  expect(calls.filter((call) => others.includes(call))).toEqual([]);
  expect(results.filter(({ status }) => status !== 'passed')).toMatchObject(
    others.map((name) => ({ status: 'skipped', reason: `needs the extra request ${name}` })),
  );
});

test.each([[['chroot']], ['limit']])('to offer %j is an error', async (extras) => {
  await expect(runConformance({ cases, adapter: offering(extras) })).rejects.toThrow(
    '"extras" must list some of chdir, limit',
  );
});

test.each([-1, 1.5, '2'])('the reference refuses a limit of %j', (bytes) => {
  expect(new ReferenceAdapter().send({ call: 'limit', args: [bytes] }).failure).toMatch(/takes a number of bytes/);
});
