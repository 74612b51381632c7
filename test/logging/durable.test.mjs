import { expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { systemCalls } from '../support/processes.mjs';

/** A temporary file's name ends in ~, and the directory is a dot. */
function callsOf(method, encoding, durable) {
  const source = `
    const dirfile = Dirfile.open(args[0], { write: true, durable: ${durable} });
    dirfile.add('k CONST UINT8 1');
    dirfile.write('a', [1]);
    dirfile.${method}();
    process.exit();`;
  const files = {
    format: `/ENCODING ${encoding}\na RAW UINT8 1\n`,
    ...(encoding === 'none' ? { a: '' } : { 'a.gz': Buffer.from('1f8b080000000000000303000000000000000000', 'hex') }),
  };
  return systemCalls(source, folderWith(files), 'fsync,rename,renameat,renameat2');
}

const inOrder = (...calls) => new RegExp(calls.map((call) => `^${call.replaceAll('.', '\\.')}$`).join('[^]*'), 'm');
const RENAMING = 'rename format~ format';

test.each(['sync', 'flush', 'close'])(
  'a durable %s syncs the samples, then the new format, and then its name',
  (method) => {
    expect(callsOf(method, 'none', true).join('\n')).toMatch(inOrder('fsync a', 'fsync format~', RENAMING, 'fsync .'));
  },
);

test.each(['flush', 'close'])('a durable %s has a compressed file safely in place before the format', (method) => {
  expect(callsOf(method, 'gzip', true).join('\n')).toMatch(
    inOrder('fsync a.gz~', 'rename a.gz~ a.gz', 'fsync .', RENAMING, 'fsync .'),
  );
});

test('otherwise only what GetData syncs is synced', () => {
  expect([callsOf('sync', 'none', false), callsOf('close', 'none', false)]).toEqual([
    ['fsync a', 'rename format~ format'],
    ['rename format~ format'],
  ]);
});

test('a synced compressed field reaches the disk before its claim is given up, durable or not', () => {
  const source = `
    const dirfile = Dirfile.open(args[0], { write: true });
    dirfile.append('a', [1]);
    dirfile.sync();
    dirfile.close();`;
  const folder = folderWith({ format: '/ENCODING gzip\na RAW UINT8 1\n' });
  const calls = systemCalls(source, folder, 'fsync,rename,renameat,renameat2,unlink,unlinkat').join('\n');
  expect(calls.replace(/\S+\.claim/g, 'claim')).toMatch(
    inOrder('fsync claim', 'fsync .getdata-wasm', 'fsync a.gz~', 'rename a.gz~ a.gz', 'fsync .', 'unlink claim'),
  );
});
