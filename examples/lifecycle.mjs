// A writer and a reader on one dirfile: sync, desync and reopen, discard, and close.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Dirfile } from 'getdata-wasm';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'getdata-example-'));
const writer = Dirfile.open(folder, { create: true });
writer.add('counts RAW INT16 4');
writer.append('counts', [10, 20, 30, 40]);
writer.sync();
console.log('The writer appended a frame, and synced.');

const reader = Dirfile.open(folder);
console.log('The reader reads counts:', ...reader.read('counts'));

// desync compares file times in whole seconds.
await sleep(1100);
writer.add('volts LINCOM counts 0.5 0');
writer.sync();
console.log('The writer added volts, and synced.');
console.log('The reader finds a desync, and reopens:', reader.desync({ reopen: true }));
console.log('The reader reads volts:', ...reader.read('volts'));

writer.add('mistake CONST UINT8 1');
writer.append('counts', [50, 60, 70, 80]);
writer.discard();
reader.close();
console.log('The writer added a field and a frame, and discarded. The reader closed.');

const after = Dirfile.open(folder);
console.log(`The frame is kept and the field is not: ${after.frameCount()} frames of ${after.fields().join(', ')}`);
after.close();
fs.rmSync(folder, { recursive: true });
