// What each dirfile in dirfiles/ was given to store.
export const SAMPLES = {
  time: Float64Array.of(1.5, 2.5, 3.5),
  counts: Int16Array.of(-32768, -1, 0, 7, 7, 32767),
  ticks: BigUint64Array.of(0n, 2n ** 53n + 1n, 2n ** 64n - 1n),
  'aux.p_level': Int32Array.of(-70_000, 258, 3),
};

export const LINES = [
  'time RAW FLOAT64 1',
  'counts RAW INT16 2',
  'ticks RAW UINT64 1',
  'gain CONST FLOAT64 0.5',
  'volts LINCOM counts gain 1',
  'volts/units STRING "µ V"',
  'list CARRAY INT32 1 -2 3',
  'words SARRAY one "two words"',
];

// What each logger in killed/ was given after SAMPLES, in two calls of appendFrames. It synced after each.
export const LOGGED = [
  {
    time: Float64Array.of(4.5, 5.5),
    counts: Int16Array.of(1, -2, 300, -400),
    ticks: BigUint64Array.of(2n ** 63n, 5n),
    'aux.p_level': Int32Array.of(0x01020304, -5),
  },
  {
    time: Float64Array.of(6.5),
    counts: Int16Array.of(5, 6),
    ticks: BigUint64Array.of(6n),
    'aux.p_level': Int32Array.of(66_000),
  },
];

export const COMPRESSED = ['gzip', 'bzip2', 'lzma', 'flac'];
