// Makes surface.json and dirfiles/ from a built checkout of the release.
// Usage: node test/released/pin.mjs CHECKOUT
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { LINES, SAMPLES } from './contents.mjs';
import { surfaceOf } from './surface.mjs';

const here = path.dirname(fileURLToPath(import.meta.url));
const library = path.resolve(process.argv[2], 'dist/lib');
const { Dirfile } = await import(pathToFileURL(path.join(library, 'index.mjs')));

const onePlaceALine = JSON.stringify(surfaceOf(library), null, 1).replace(/\n {3}|\n {2}(?=\])/g, '');
fs.writeFileSync(path.join(here, 'surface.json'), `${onePlaceALine}\n`);

// GetData would sign each format with these.
for (const name of ['LOGNAME', 'USER', 'HOSTNAME']) delete process.env[name];
fs.mkdirSync(path.join(here, 'dirfiles'), { recursive: true });
for (const encoding of ['none', 'text', 'sie', 'gzip', 'bzip2', 'lzma', 'flac']) {
  const dirfile = Dirfile.open(path.join(here, 'dirfiles', encoding), { create: true, truncate: true, encoding });
  for (const line of LINES) dirfile.add(line);
  const fragment = dirfile.include('part', { create: true, namespace: 'aux', prefix: 'p_', byteOrder: 'big' });
  dirfile.add('level RAW INT32 1', { fragment });
  dirfile.alias('voltage', 'volts');
  dirfile.hide('gain');
  dirfile.reference = 'time';
  for (const [field, samples] of Object.entries(SAMPLES)) dirfile.write(field, samples);
  dirfile.close();
}
