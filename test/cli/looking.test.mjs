// info and plot show what is there.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { opened } from '../support/dirfiles.mjs';
import { folderWith, textOf } from '../support/files.mjs';
import { hasRealDirfiles, REAL_DIRFILES, ROOT } from '../support/paths.mjs';
import { succeed } from '../support/processes.mjs';
import { FLIGHT, writeFlight } from '../support/rough-dirfiles.mjs';
import { attempt, inShell, printed } from './command.mjs';

const flight = (housekeeping) => writeFlight(folderWith(), housekeeping);

describe('info', () => {
  test('opens with a summary, and sorts names naturally', () => {
    const folder = flight(11);
    fs.appendFileSync(
      path.join(folder, 'format'),
      'yaw LINCOM gyro 2 0\nroll RAW UINT8 1\nx BIT lost 1\ny BIT gone 1\n',
    );
    const text = printed('info', folder);
    expect(text).toContain(
      '\nspan: frames 0 up to 3600, or 60 min of data\nclock: time runs from 1706743800 (2024-01-31T23:30:00Z)',
    );
    expect(text).toContain(
      '\nrates: 3 at 100 a frame (100 Hz), 2 at 20 a frame (20 Hz), 2 at 5 a frame (5 Hz), 15 at 1 a frame (1 Hz)\n',
    );
    expect(text).toMatch(/\ntypes: 13 LINCOM, 9 RAW, 2 LINTERP, 2 BIT, /);
    expect(text).toMatch(
      /\nproblems: 6 fields cannot be read\n {2}3 fields: gyro, roll, yaw\n.*No such file.*\n {2}2 fields: x, y\n.*\n {2}1 field: battery\n.*--tables/,
    );
    expect(text.match(/(?<=^ {2})hk\d+/gm).join()).toBe('hk0,hk1,hk2,hk3,hk4,hk5,hk6,hk7,hk8,hk9,hk10');
  });

  test('on a terminal, a long list waits to be asked for', () => {
    const onTerminal = (...words) => inShell('script -qec "$(printf "%q " "$@")" /dev/null', 'info', ...words).stdout;
    const folder = flight(300);
    expect(onTerminal(folder)).toMatch(/fields: 315. To list them, give a pattern, such as '\*'\r\n$/);
    expect(onTerminal(folder, '*')).toContain('hk299');
  });

  test('--json is what describe gives', () => {
    const folder = flight();
    expect(JSON.parse(printed('info', folder, '--json'))).toEqual(opened(folder).describe());
  });

  test("shows a field's definition down to RAW fields", () => {
    const format = `a RAW INT16 2\nk CARRAY FLOAT64 1 2\nsum LINCOM 2 a k<1> -3 b 1 0\n/ALIAS b top\ntop MULTIPLY z.m gone
z POLYNOM late 1 0;-2 3\nlate PHASE a -4\n/HIDDEN sum\n`;
    expect(
      printed('info', folderWith({ format, a: '' }), 'sum')
        .split('definition:\n')[1]
        .split('\n'),
    ).toEqual([
      '  sum (LINCOM): k[1] × a - 3 + b',
      '    a (RAW): stored as int16, 2 a frame',
      '    k (CARRAY): 1, 2',
      '    b: an alias of top',
      '      top (MULTIPLY): z.m × gone',
      '        z.m: the modulus of z',
      '          z (POLYNOM): 1 + (0 - 2i) × late + 3 × late^2',
      '            late (PHASE): a[n - 4]',
      '        gone: not defined',
      '',
    ]);
  });

  test('--stats leaves out padding, and keeps every digit', () => {
    const folder = folderWith({
      format:
        '/FRAMEOFFSET 5\nf RAW FLOAT32 1\nbig RAW INT64 1\nflat RAW UINT8 1\nnone RAW FLOAT64 1\nz RAW COMPLEX128 1\nempty RAW UINT8 1\n',
      f: Float32Array.of(0.1, NaN, -2, NaN, 7.3),
      big: BigInt64Array.of(2n ** 60n + 1n, 2n ** 60n),
      flat: 'xxx',
      none: Float64Array.of(NaN, NaN),
      z: Float64Array.of(3, 4, 0, -1),
      empty: '',
    });
    expect(printed('info', folder, '--stats').match(/(?<=^ {14,})\S.*/gm)).toEqual([
      'least 1152921504606846976, greatest 1152921504606846977, last 1152921504606846976, 0 NaN, not constant',
      'no samples',
      'least -2, greatest 7.3, last 7.3, 2 NaN, not constant',
      'least 120, greatest 120, last 120, 0 NaN, constant',
      'least 0, greatest 9, last 9, 0 NaN, not constant',
      'last NaN, 2 NaN, constant',
      'least modulus 1, greatest modulus 5, last 0;-1, 0 NaN, not constant',
    ]);
    const [{ stats }] = JSON.parse(printed('info', folder, 'none', '--stats', '--json')).fields;
    expect(stats).toEqual({ samples: 2, nans: 2, isConstant: true, last: 'NaN' });
  });

  test('--stats and definitions take a folder', () => {
    const format = 'time RAW UINT8 1\na LINCOM time 2 0\n';
    const folder = folderWith({
      'b/format': format,
      'b/time': Uint8Array.of(1, 2),
      'a/format': format,
      'a/time': Uint8Array.of(3, 4),
    });
    expect(printed('info', folder, 'a', '--time', 'time', '--stats')).toMatch(
      /least 2, greatest 8, last 8.*\ndefinition:\n {2}a \(LINCOM\): 2 × time\n/,
    );
  });

  test.skipIf(!hasRealDirfiles)('sums up blast-2012 within a screen', () => {
    const lines = printed('info', path.join(REAL_DIRFILES, 'blast-2012')).split('\n');
    expect(lines.findIndex((line) => line.startsWith('fields:'))).toBeLessThan(24);
  });
});

describe('plot', () => {
  /** The first panel's lines, each as its corners, and the whole text. */
  function drawn(...words) {
    const file = path.join(folderWith(), 'a.svg');
    printed('plot', ...words, '-o', file);
    const [, line] = /<path d="([^"]*)" fill="none"/.exec(textOf(file));
    const strokes = line
      .split('M')
      .slice(1)
      .map((stroke) =>
        stroke
          .replace('h0', '')
          .split('L')
          .map((corner) => corner.split(' ').map(Number)),
      );
    return { strokes, svg: textOf(file) };
  }

  test('draws a circle as a ring', () => {
    const { strokes } = drawn(flight(), 'q', '-x', 'i');
    const radius = ([x, y]) => Math.hypot(x - 399.5, y - 200) / 200;
    const middles = strokes.flatMap((corners) =>
      corners.slice(1).map(([x, y], at) => [(x + corners[at][0]) / 2, (y + corners[at][1]) / 2]),
    );
    expect(middles.length).toBeGreaterThan(100);
    expect(middles.filter((corner) => Math.abs(radius(corner) - 1) > 0.01)).toEqual([]);
  });

  test.each([[['-x', 'time']], [['-x', 'time', '--time', 'time']]])(
    'with %j, dropouts are gaps on an axis of dates',
    (flags) => {
      const { strokes, svg } = drawn(flight(), 'el', ...flags);
      const expected = [
        [0, FLIGHT.dropout[0]],
        [FLIGHT.dropout[1], FLIGHT.frames],
      ];
      expect(strokes.map((corners) => [corners[0][0], corners.at(-1)[0]])).toEqual(
        expected.map((ends) => ends.map((frame) => expect.closeTo((799 * frame) / FLIGHT.frames, -0.5))),
      );
      const corners = strokes.flat();
      expect(corners.filter(([x, y], at) => at > 0 && (x < corners[at - 1][0] || y > corners[at - 1][1]))).toEqual([]);
      expect(svg).toMatch(/>23:30<.*\n.*>2024-01-31<[^]*>00:00<.*\n.*>2024-02-01<[^]*>time \[UTC\]</);
    },
  );

  test('zeros are dropouts in any field that otherwise only rises', () => {
    const count = Uint16Array.from({ length: 300 }, (_, at) => 5000 + at).fill(0, 100, 200);
    const { strokes } = drawn(folderWith({ format: 'count RAW UINT16 1\n', count }), 'INDEX', '-x', 'count');
    expect(strokes.map((corners) => corners.length)).toEqual([100, 100]);
  });

  test('a page says so if it is thinned', () => {
    const [folder, file] = [flight(), path.join(folderWith(), 'page.html')];
    expect(attempt('plot', folder, 'az', '-o', file)).toMatchObject({ status: 0, stderr: '' });
    expect(textOf(file)).not.toContain('is thinned');
    const stderr = expect.stringMatching(/bolo is thinned from 360,000 samples/);
    expect(attempt('plot', folder, 'az', 'bolo', '-o', file)).toMatchObject({ status: 0, stderr });
  });
});

test('the dashboard example draws each vector, and lists what is broken', () => {
  const page = succeed(process.execPath, [path.join(ROOT, 'examples/dashboard.mjs'), flight()]);
  expect(page).toMatch(/bolo.*-?[\d.]+ to 250 mV.*<path d="M0 /);
  expect(page).toMatch(/gyro.*No such file/);
});
