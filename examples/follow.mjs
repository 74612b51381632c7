// Prints each new frame of a live dirfile, until Ctrl-C: node examples/follow.mjs PATH FIELD...
import { Dirfile } from 'getdata-wasm';

const [path, ...fields] = process.argv.slice(2);
if (fields.length === 0) {
  console.error('Usage: node follow.mjs PATH FIELD...');
  process.exit(2);
}

const stop = new AbortController();
process.once('SIGINT', () => stop.abort());
const dirfile = Dirfile.open(path);
try {
  for await (const { firstFrame, frames, data, metadataChanged, replaced } of dirfile.follow(fields, {
    signal: stop.signal,
  })) {
    if (replaced) console.log('# a new dirfile');
    else if (metadataChanged) console.log('# the format changed');
    for (let frame = 0; frame < frames; frame++) {
      const firstSamples = fields.map((field) => data[field][(frame * data[field].length) / frames]);
      console.log([firstFrame + frame, ...firstSamples].join(' '));
    }
  }
} catch (error) {
  if (error.name !== 'AbortError') throw error;
} finally {
  dirfile.close();
}
