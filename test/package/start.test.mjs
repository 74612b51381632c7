// What npm start runs.
import { describe, expect, test } from 'vitest';
import { folderWith } from '../support/files.mjs';
import { run, succeed } from '../support/processes.mjs';

describe('the example', () => {
  test('shows a writer and a reader', () => {
    expect(succeed(process.execPath, ['examples/start.mjs'])).toMatch(
      /reopens: true\n.*volts: 5 10 15 20\n[^]*2 frames of INDEX, volts, counts\n/,
    );
  });

  test("summarises a dirfile, by a path from the caller's folder", () => {
    const env = {
      ...process.env,
      INIT_CWD: folderWith({
        'd/format': 'a RAW UINT8 2\nk CONST UINT64 7\nx BIT absent 1\n/ALIAS y absent\n',
        'd/a': 'abcd',
      }),
    };
    expect(succeed(process.execPath, ['examples/start.mjs', 'd'], { env })).toMatch(
      /frames: 2\n[^]*a +RAW +uint8, 2 a frame, to sample 4\n +INDEX .*\n +k +CONST +7\n +x +BIT +\? .*absent/,
    );
    expect(run(process.execPath, ['examples/start.mjs', 'absent'], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('No such file'),
    });
  });
});
