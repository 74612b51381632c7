import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { convert, diff, repair, verify } from 'getdata-wasm/tools';
import { describe, expect, test } from 'vitest';
import { attempt } from '../cli/command.mjs';
import { failure, numbers, opened } from '../support/dirfiles.mjs';
import { folderWith, snapshot, textOf } from '../support/files.mjs';
import { runScript } from '../support/processes.mjs';
import { randomFrom } from '../support/random.mjs';
import { flipBit, writeRough } from '../support/rough-dirfiles.mjs';
import { ENCODINGS } from '../support/values.mjs';

const bytes = (...values) => Buffer.from(values);
const kindsOf = (items) => items.map(({ kind, field, file }) => `${kind} ${field ?? path.basename(file ?? '')}`).sort();

function killed(folder, work) {
  const script = `const dirfile = Dirfile.open(args[0], { write: true }); ${work}; process.kill(process.pid, 'SIGKILL');`;
  expect(runScript(script, [folder]).signal).toBe('SIGKILL');
}

const damaged = () =>
  folderWith({
    format: [
      'a RAW UINT8 1\nshort RAW UINT8 1\nhalf RAW INT16 1\nlost RAW UINT8 1\nnonsense here\n/ALIAS alias gone',
      'derived PHASE absent 1\nlut LINTERP a no.lut\n/INCLUDE sub\ntorn RAW IN',
    ].join('\n'),
    sub: '/ENCODING gzip\ncut RAW UINT8 1\nodd RAW INT16 1\n',
    a: bytes(1, 2, 3),
    short: bytes(1, 2),
    half: bytes(1, 0, 2, 0, 3, 0, 4),
    'cut.gz': zlib.gzipSync(bytes(1, 2, 3, 4), { level: 0 }).subarray(0, -9),
    'odd.gz': zlib.gzipSync(bytes(1, 0, 2, 0, 3, 0, 4)),
    time: 'x',
  });

describe('verify', () => {
  test('reports each problem with advice, and the rest as notes', async () => {
    const folder = damaged();
    const before = snapshot(folder);
    const { problems, notes } = await verify(folder);
    expect(kindsOf(problems)).toEqual([
      ...['cut cut', 'format format', 'format format', 'half-sample half', 'half-sample odd', 'missing lost'],
      ...['reference alias', 'reference derived', 'table lut'],
    ]);
    expect(problems.filter(({ advice }) => !advice)).toEqual([]);
    expect(kindsOf(notes)).toEqual(['undeclared time', 'unequal short', 'unterminated format']);
    expect(snapshot(folder)).toEqual(before);
  });

  test('checksums hold through every encoding and byte order, and name a stretch that has changed', async () => {
    const [folder, checksums] = [folderWith(), path.join(folderWith(), 'sums')];
    writeRough(folder, randomFrom(1), { encoding: 'none', fields: 1, frames: 70_000, types: ['FLOAT32'], rates: [1] });
    const edit = (change) => {
      const dirfile = opened(folder, { write: true });
      change(dirfile);
      dirfile.close();
    };
    edit((dirfile) => dirfile.write('ch0', new Float32Array(Uint32Array.of(0xffc12345).buffer)));
    await verify(folder, { writeChecksums: checksums });
    for (const byteOrder of ['big', 'little']) edit((dirfile) => dirfile.alterFragment(0, { byteOrder }));
    for (const encoding of ENCODINGS.toReversed()) {
      await convert(folder, { encoding });
      expect(await verify(folder, { checksums })).toMatchObject({ problems: [], notes: [] });
    }
    expect(textOf(folder, 'format')).toContain('# A comment that must stay');

    flipBit(path.join(folder, 'ch0'), 4 * 40_000);
    fs.writeFileSync(path.join(folder, 'lut.txt'), '0 0\n100 51\n');
    const { problems } = await verify(folder, { checksums });
    expect(kindsOf(problems)).toEqual(['checksum ch0', 'checksum kelvin']);
    expect(problems.at(-1)).toMatchObject({ firstFrame: 32_768, frames: 32_768 });
  });

  test('refuses checksums that are cut short or of a later version, and overwrites no other file', async () => {
    const [folder, checksums] = [folderWith({ format: 'a RAW UINT8 1\n', a: 'abc' }), path.join(folderWith(), 'sums')];
    await verify(folder, { writeChecksums: checksums });
    const text = textOf(checksums);
    for (const [bad, message] of [
      [text.split('\n')[0], /should have 1 entries/],
      [text.replace('"version":1', '"version":2'), /later getdata-wasm/],
    ]) {
      fs.writeFileSync(checksums, bad);
      await expect(verify(folder, { checksums })).rejects.toThrow(message);
    }
    await expect(verify(folder, { writeChecksums: path.join(folder, 'a') })).rejects.toEqual(failure('GD_E_EXISTS'));
  });
});

describe('diff', () => {
  const one = () =>
    folderWith({
      format: 'a RAW INT16 2\nk CONST FLOAT64 0.5\nv LINCOM a 2 0\nt LINTERP a one.lut\n',
      a: Int16Array.of(1, 2, 3, 4, 5, 6, 7, 8),
      'one.lut': '0 0\n1 2\n',
    });

  test('goes by meaning', async () => {
    const other = folderWith({
      format: '# other\nk CONST FLOAT64 5e-1\n/INCLUDE sub/more\nv LINCOM 1 a 2.0 0\nt LINTERP a two.lut\n',
      'sub/more': '/ENCODING text\na RAW INT16 2\n',
      'sub/a.txt': '1\n2\n3\n4\n5\n6\n7\n8\n',
      'two.lut': '# points\n1.0\t2\n0 0\n',
    });
    expect(await diff(one(), other)).toEqual({ differences: [] });
  });

  test('gives the first differing frame, and counts frames', async () => {
    const other = folderWith({
      format: 'a RAW INT32 2\nk CONST FLOAT64 0.75\nw LINCOM a 2 0\nt LINTERP a one.lut\n',
      a: Int32Array.of(1, 2, 0, 0, 5, 6, 7, 0, 9),
      'one.lut': '0 0\n1 3\n',
    });
    const { differences } = await diff(one(), other);
    expect(kindsOf(differences)).toEqual(['added w', 'definition a', 'removed v', 'samples a', 'table t', 'value k']);
    expect(differences.at(-1)).toMatchObject({ firstFrame: 1, frames: 3 });
  });
});

describe('repair', () => {
  test.each(['/INCLUDE absent', '/REFERENCE absent'])('and verify look past the line %s', async (line) => {
    const folder = folderWith({ format: `a RAW INT16 1\n${line}\n`, a: bytes(1, 0, 2) });
    const before = snapshot(folder);
    for (const tool of [verify, repair])
      expect((await tool(folder)).problems.map(({ kind }) => kind)).toEqual(['format', 'half-sample']);
    expect(snapshot(folder)).toEqual(before);
    fs.writeFileSync(path.join(folder, 'format'), `a RAW INT16 1\n${line}`);
    expect((await repair(folder)).problems).toEqual([]);
    expect(numbers(opened(folder), 'a')).toEqual([1]);
  });

  test('mends what it can, trims if asked, and lists the rest', async () => {
    const folder = damaged();
    const { changes, problems, folder: kept } = await repair(folder, { trim: true });
    expect(kindsOf(changes)).toEqual(['comment-out format', 'salvage cut', 'trim a', 'trim half', 'trim odd']);
    expect(kindsOf(problems)).toEqual([
      'format format',
      'missing lost',
      'reference alias',
      'reference derived',
      'table lut',
    ]);
    const dirfile = opened(folder, { onSyntaxError: () => 'ignore' });
    expect(['a', 'short', 'half', 'cut', 'odd'].map((field) => numbers(dirfile, field))).toEqual(Array(5).fill([1, 2]));
    expect([textOf(folder, 'format').endsWith('# torn RAW IN\n'), textOf(kept, 'a')]).toEqual([true, '\x01\x02\x03']);
    expect((await repair(folder, { trim: true })).changes).toEqual([]);
  });

  test('refuses while a writer is alive, and recovers one that is dead', async () => {
    const folder = folderWith({ format: '/ENCODING gzip\na RAW UINT8 1\n' });
    const writer = opened(folder, { write: true });
    writer.append('a', [1]);
    await expect(repair(folder, { takeOver: true })).rejects.toEqual(failure('GD_E_UNCLEAN_DB', /being written/));
    writer.close();
    killed(folder, "dirfile.append('a', [2]); dirfile.sync()");
    expect((await verify(folder)).problems.map(({ kind }) => kind)).toEqual(['unfinished']);
    expect(await repair(folder)).toMatchObject({ changes: [{ kind: 'recover' }], problems: [] });
    expect(zlib.gunzipSync(fs.readFileSync(path.join(folder, 'a.gz')))).toEqual(bytes(1, 2));
  });

  test('sets a log aside rather than pad the gap before it', async () => {
    const folder = folderWith({ format: 'a RAW UINT8 1\n', 'a.gz': zlib.gzipSync(bytes(1, 2, 3), { level: 0 }) });
    killed(folder, "dirfile.append('a', [4]); dirfile.sync()");
    fs.truncateSync(path.join(folder, 'a.gz'), 17);
    const { problems, folder: kept } = await repair(folder);
    expect([problems, numbers(opened(folder), 'a')]).toEqual([[], [1, 2]]);
    expect(Object.keys(snapshot(kept)).map((name) => path.extname(name))).toEqual(['.claim', '.gz']);
  });

  test('finishes an edit that was interrupted', async () => {
    const folder = folderWith({ format: 'a RAW UINT8 1\n', a: bytes(1) });
    const stop =
      "const rename = fs.renameSync; fs.renameSync = (from, to) => (to.endsWith('/format') ? process.kill(process.pid, 'SIGKILL') : rename(from, to))";
    killed(folder, `${stop}; dirfile.alter('a', { dataType: 'int32' })`);
    expect((await verify(folder)).problems.map(({ kind }) => kind)).toEqual(['unfinished']);
    expect((await repair(folder)).problems).toEqual([]);
    expect(opened(folder).read('a')).toEqual(Int32Array.of(1));
  });
});

test('convert takes every fragment, and changes nothing if one is protected', async () => {
  const files = { format: 'a RAW UINT8 1\n/INCLUDE sub\n', a: bytes(1), b: bytes(2), notes: 'kept' };
  const locked = folderWith({ ...files, sub: '/PROTECT data\nb RAW UINT8 1\n' });
  const before = snapshot(locked);
  await expect(convert(locked, { encoding: 'gzip' })).rejects.toEqual(failure('GD_E_PROTECTED'));
  expect(snapshot(locked)).toEqual(before);

  const [folder, shares] = [folderWith({ ...files, sub: 'b RAW UINT8 1\n' }), []];
  const { fields } = await convert(folder, { encoding: 'gzip', onProgress: (share) => shares.push(share) });
  expect([fields, Object.keys(snapshot(folder)), shares.at(-1)]).toEqual([
    ['a', 'b'],
    ['a.gz', 'b.gz', 'format', 'notes', 'sub'],
    1,
  ]);
});

test('the commands exit as documented, and print JSON', () => {
  const [sound, other] = ['abc', 'abd'].map((a) => folderWith({ format: 'a RAW UINT8 1\n', a }));
  const broken = damaged();
  const statuses = [
    ['verify', sound],
    ['verify', broken],
    ['convert', sound, '--encoding', 'gzip'],
    ['diff', sound, sound],
    ['diff', sound, other],
    ['diff', sound, path.join(sound, 'nowhere')],
    ['repair', sound],
  ].map((words) => attempt(...words).status);
  expect(statuses).toEqual([0, 1, 0, 0, 1, 2, 0]);
  expect(JSON.parse(attempt('repair', broken, '--dry-run', '--json').stdout).changes).toHaveLength(4);
});
