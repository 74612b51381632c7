// An exception that is no system error, thrown through GetData's code, is a crash like any other.
import path from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { script } from '../support/processes.mjs';

const CRASHER = `
  const fs = require('node:fs'), { openSync } = fs;
  fs.openSync = (file, ...rest) => {
    if (String(file).endsWith('/bad')) throw new Error('planted');
    return openSync(file, ...rest);
  };`;

test.each([
  ['getdata-wasm', false],
  ['getdata-wasm', true],
  ['getdata-wasm/promises', false],
  ['getdata-wasm/promises', true],
])('a dirfile of %s is closed after a TrapError (write: %s)', (entryPoint, write) => {
  const folder = folderWith({ format: 'a RAW UINT8 1\nbad RAW UINT8 1\n', a: 'x', bad: 'y', 'crasher.cjs': CRASHER });
  const source = `
    const dirfile = await (await import(args[1])).Dirfile.open(args[0], { write: ${write} });
    const outcome = async (call) => { try { await call(); return 'done'; } catch ({ name }) { return name; } };
    const seen = [dirfile.closed, await outcome(() => dirfile.read('bad')), dirfile.closed];
    for (const call of [() => dirfile.read('a'), () => dirfile.close(), () => dirfile.discard()]) seen.push(await outcome(call));
    console.log(JSON.stringify([...seen, dirfile.closed]));`;
  const env = { ...process.env, NODE_OPTIONS: `--require ${path.join(folder, 'crasher.cjs')}` };
  // close() must not succeed, because it would then promise that everything is written.
  expect(script(source, [folder, entryPoint], { env })).toEqual([
    false,
    'TrapError',
    true,
    'TrapError',
    'TrapError',
    'done',
    true,
  ]);
});
