// A read is made to fail at each of its host calls, and is then tried again on the same dirfile.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { created, numbers, opened } from '../support/dirfiles.mjs';
import { withFailingCall } from '../support/host-calls.mjs';
import { ENCODINGS } from '../support/values.mjs';

// Longer than a stream's buffer, so that a failure can come in the middle of a record or a line.
const VALUES = Array.from({ length: 3000 }, (_, at) => (at * at * 31 + 7) % 20011);
const LATE = VALUES.length - 2;
const MARKED = 100;

const READS = [
  ['a', 0, VALUES],
  ['a', LATE, VALUES.slice(LATE)],
  ['doubled', LATE, VALUES.slice(LATE).map((value) => 2 * value)],
  ['held', LATE, [VALUES[MARKED], VALUES[MARKED]]],
];

describe.each(ENCODINGS)('%s', (encoding) => {
  test('a read that has failed gives the right values when it is tried again', () => {
    const writer = created({ encoding });
    fs.writeFileSync(path.join(writer.path, 'table'), '0 0\n32768 65536\n');
    for (const line of ['a RAW INT16 1', 'doubled LINTERP a table', `held MPLEX a INDEX ${MARKED}`]) writer.add(line);
    writer.write('a', VALUES);
    writer.close();

    for (const [field, firstSample, expected] of READS) {
      let failures = 0;
      for (let at = 0, failed = true; failed; at++) {
        const dirfile = opened(writer.path, { lookback: Infinity });
        const read = () => expect(numbers(dirfile, field, { firstSample }), `${field}, call ${at}`).toEqual(expected);
        const outcome = withFailingCall(at, read);
        if (outcome.error && outcome.error.name !== 'GetDataError') throw outcome.error;
        failed = outcome.failed;
        failures += Number(Boolean(outcome.error));
        read();
        dirfile.close();
      }
      expect(failures).toBeGreaterThan(0);
    }
  });
});
