import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { compareDirfile, DirfileAdapter, ReferenceAdapter } from 'getdata-wasm/conformance';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { CLI, ROOT } from '../support/paths.mjs';
import { run } from '../support/processes.mjs';
import { changingSamples, declaring, offBy, wrapped } from './flaws.mjs';

const ramp = (length) => Uint8Array.from({ length }, (_, at) => at + 1);
const sample = (lines, files) =>
  folderWith({ format: `a RAW UINT8 3\nb RAW UINT8 2\n${lines}\n`, a: ramp(120), b: ramp(80), ...files });
const [reference, dirfile] = [() => new ReferenceAdapter(), () => new DirfileAdapter()];
const having = async (status, folder, options) =>
  (await compareDirfile(folder, options)).filter((result) => result.status === status);
const failures = async (...args) => (await having('failed', ...args)).map(({ field }) => field).sort();

test('reads at odd offsets, in places that follow from the seed', async () => {
  const readsOf = async (seed) => {
    const reads = [];
    const adapter = wrapped(({ call, args }, pass) => {
      if (call === 'gd_getdata' && args[0] === 'a') reads.push(3 * args[1] + args[2]);
      return pass();
    });
    await compareDirfile(sample(''), { adapter, seed });
    return reads.filter((first) => first % 3);
  };
  expect(await readsOf(1)).toHaveLength(6);
  expect(await readsOf(1)).toEqual(await readsOf(1));
  expect(await readsOf(1)).not.toEqual(await readsOf(2));
});

test('catches a reader that starts each read at a frame', async () => {
  const adapter = wrapped((request, pass) =>
    pass(
      request.call === 'gd_getdata' && request.args[0] === 'a'
        ? { ...request, args: request.args.with(2, request.args[2] - (request.args[2] % 3)) }
        : request,
    ),
  );
  expect(await having('failed', sample(''), { adapter })).toMatchObject([
    { field: 'a', reason: expect.stringMatching(/^sample \d+: .*, in gd_getdata\("a", /) },
  ]);
});

test("requires the Standard's alignment at the level standard, and takes either by default", async () => {
  const folder = sample('x LINCOM 2 a 0 0 b 1 0');
  expect(await failures(folder, { adapter: reference, level: 'standard' })).toEqual(['x']);
  expect(await failures(folder, { adapter: dirfile, level: 'standard' })).toEqual([]);
  expect(await failures(folder, { adapter: reference })).toEqual([]);
  expect(await failures(folder, { adapter: dirfile })).toEqual([]);
});

test.each([
  ['PHASE a -2', 1, 2],
  ['WINDOW a a GT 4', 3, 4],
  ['MPLEX a b 3', 2, 3],
  ['INDIR a list', 2, 1],
  ['LINTERP a table', 5, 4],
  ['PHASE late 1', 1, 2],
])('at the level standard, %s may have any sample %d, but not any sample %d', async (line, open, settled) => {
  const folder = sample(`x ${line}\nlist CARRAY FLOAT64 5 6 7\n/INCLUDE part`, {
    table: '1 2\n5 10\n',
    part: '/FRAMEOFFSET 1\nlate RAW UINT8 3\n',
    late: ramp(9),
  });
  const spoiling = (n) =>
    changingSamples((samples, { args: [field, frame, first] }) =>
      samples.map((value, at) => (field === 'x' && 3 * frame + first + at === n ? 99 : value)),
    );
  expect(await failures(folder, { adapter: spoiling(open), level: 'standard' })).toEqual([]);
  expect(await failures(folder, { adapter: spoiling(settled), level: 'standard' })).toEqual(['x']);
  expect(await failures(folder, { adapter: spoiling(open) })).toEqual(['x']);
});

test('allows ulps, and gives the largest error', async () => {
  const folder = sample('x LINCOM a 0.1 0');
  expect(await failures(folder, { adapter: offBy(2), ulps: 1 })).toEqual(['x']);
  expect(await having('passed', folder, { adapter: offBy(2), ulps: 2 })).toContainEqual({
    field: 'x',
    status: 'passed',
    ulps: 2,
  });
});

test.each([
  [{ fieldTypes: ['RAW', 'LINCOM'] }, 'y BIT a 1\nx LINCOM y 1 0', 'BIT fields'],
  [{ fieldTypes: ['RAW', 'LINCOM'] }, 'k CONST UINT8 1\nx LINCOM a k 0', 'CONST fields'],
  [{ dataTypes: ['UINT8', 'FLOAT64'] }, 'c RAW INT8 1\nx LINCOM c 1 0', 'the type INT8'],
  [{ encodings: ['none'] }, '/INCLUDE part\nx LINCOM t 1 0', 'the text encoding'],
  [{ directives: [] }, '/ALIAS o a\nx LINCOM o 1 0', 'the directive ALIAS'],
  [{ suffixes: [] }, 'x LINCOM a.m 1 0', 'the suffix .m'],
])('under %j, skips a field whose inputs need more', async (supports, lines, need) => {
  const folder = sample(lines, { c: ramp(4), part: '/ENCODING text\nt RAW UINT8 1\n', 't.txt': '1\n' });
  const adapter = declaring(supports, ({ call }, pass) =>
    call === 'gd_field_list' ? { result: ['INDEX', 'a', 'b'], error: 0 } : pass(),
  );
  const results = await compareDirfile(folder, { adapter });
  expect(results).toContainEqual({ field: 'x', status: 'skipped', reason: `needs ${need}` });
  if (!supports.encodings) expect(results.filter(({ status }) => status === 'failed')).toEqual([]);
});

/** `Dirfile` on another dirfile, which shows how a reader that differs would see this one. */
const seeing = (folder) =>
  wrapped(
    (request, pass) => pass(request.call === 'gd_open' ? { ...request, args: request.args.with(0, folder) } : request),
    DirfileAdapter,
  );

test('below the level getdata, a single-precision scalar may be rounded', async () => {
  const holding = (value, exact = 0.5, files = {}) =>
    sample(
      `k CONST FLOAT32 ${value}\nlist CARRAY COMPLEX64 1 2;${value}\nhalf CONST FLOAT32 ${exact}\n` +
        'x LINCOM a k 0\ny PHASE x 0\nz LINCOM a half 0',
      files,
    );
  const [folder, adapter, level] = [holding(0.1), seeing(holding(Math.fround(0.1))), 'standard'];
  expect(await failures(folder, { adapter, level })).toEqual([]);
  expect(await having('skipped', folder, { adapter, level })).toMatchObject([
    { field: 'x', reason: expect.stringContaining('rounded') },
    { field: 'y' },
  ]);
  expect(await having('skipped', folder, { adapter: dirfile, level })).toEqual([]);
  expect(await failures(folder, { adapter })).toEqual(['k', 'list', 'x', 'y']);
  expect(await failures(folder, { adapter: seeing(holding(0.1001, 0.6)), level })).toEqual(['half', 'k', 'list', 'z']);
  expect(await failures(folder, { adapter: seeing(holding(0.1, 0.5, { a: ramp(60) })), level })).toContain('x');
});

test('at the level standard, a list may have an alias whose target is missing, but no other name', async () => {
  const listing = (name) =>
    wrapped((request, pass) => {
      const answer = pass();
      return request.call === 'gd_field_list' ? { ...answer, result: [...answer.result, name] } : answer;
    });
  const folder = sample('/ALIAS dangling gone');
  expect(await failures(folder, { adapter: listing('dangling'), level: 'standard' })).toEqual([]);
  expect(await failures(folder, { adapter: reference, level: 'standard' })).toEqual([]);
  expect(await failures(folder, { adapter: listing('gone'), level: 'standard' })).toEqual(['(field names)']);
  expect(await failures(folder, { adapter: listing('dangling') })).toEqual(['(field names)']);
});

test('below the level getdata, a damaged file may be refused whole, but a sound one may not', async () => {
  const holding = (text) =>
    sample('/INCLUDE part\n/REFERENCE t\nx PHASE t 0', { part: '/ENCODING text\nt RAW UINT8 1\n', 't.txt': text });
  const adapter = wrapped(({ call, args }, pass) =>
    call === 'gd_nframes' || (call === 'gd_getdata' && ['t', 'x'].includes(args[0]))
      ? { result: 0, error: gd.GD_E_IO }
      : pass(),
  );
  const options = { adapter, level: 'standard' };
  expect(await failures(holding('1\n2\nx\n4\n'), options)).toEqual([]);
  expect(await having('skipped', holding('1\n2\nx\n4\n'), options)).toMatchObject([
    { field: 't', reason: expect.stringContaining('line 3') },
    { field: 'x' },
  ]);
  expect(await failures(holding('1\n2\n3\n4\n'), options)).toEqual(['(frame count)', 't', 'x']);
});

test('below the level getdata, a dirfile of scalars alone needs no samples', async () => {
  const format = 'k CONST UINT8 1\nk/unit STRING V\n';
  const [folder, level] = [folderWith({ format }), 'standard'];
  expect(await failures(folder, { adapter: dirfile, level })).toEqual([]);
  expect(await failures(folder, { adapter: reference })).toEqual(['(samples)']);
  expect(await failures(folder, { adapter: declaring({ fieldTypes: ['RAW'] }), level })).toEqual(['(samples)']);
  const withVector = folderWith({ format: `${format}a RAW UINT8 1\n`, a: '' });
  expect(await failures(withVector, { adapter: dirfile, level })).toEqual(['(samples)']);
});

test('the command sums up skipped fields in one line', () => {
  const folder = sample('x LINCOM 2 a 0.1 0 b 1 0\ne RAW UINT8 1\nf RAW UINT8 1\ng BIT absent 1', { e: '', f: '' });
  const reader = ['python3', path.join(ROOT, 'examples/reader.py')];
  expect(
    run(CLI, ['compare', folder, '--level', 'standard', '--ulps', '4', '--timeout', '300', '--', ...reader]),
  ).toMatchObject({
    status: 0,
    stdout:
      'Skipped: e and 1 more (it has no samples); g (the reference cannot read it). ' +
      '--verbose gives each name and its full reason\n' +
      'Largest error in a field that passed: 0 ulps\n4 passed, 0 failed, 3 skipped\n',
  });
});
