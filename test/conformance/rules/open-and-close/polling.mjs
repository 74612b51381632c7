// Calls that a program may make for days on end. One that keeps a descriptor fails where only 256 are allowed.
import { packed } from '../data-files/compressed-files.mjs';
import { cycled, file, format, open, OPEN, OPEN_TO_WRITE, put, range, read, REOPEN } from '../steps.mjs';

const TIMES = 256;
const often = (...steps) => cycled([steps], TIMES);

export default function* cases() {
  for (const encoding of ['text', 'sie', 'gzip', 'bzip2', 'flac'])
    yield {
      name: `the frames of a ${encoding} field are counted ${TIMES} times`,
      spec: 'gd_nframes(3) DESCRIPTION',
      steps: [
        format(`/ENCODING ${encoding}`, 'a RAW UINT8 1'),
        OPEN_TO_WRITE,
        put('a', 'UINT8', 0, [1, 2]),
        REOPEN,
        often('gd_nframes()'),
      ],
    };
  for (const [what, dirfile] of Object.entries({
    'a .xz file': packed('xz', 'samples', 'UINT8'),
    'a .bz2 file that holds text': [format('/ENCODING bzip2', 'a RAW UINT8 1'), 'write("d/a.bz2", "samples")'],
  }))
    yield {
      name: `the frames of ${what} are asked for ${TIMES} times`,
      spec: 'gd_nframes(3) DESCRIPTION',
      steps: [dirfile, OPEN, often('gd_nframes()')],
    };
  yield {
    name: `a bad table is refused ${TIMES} times`,
    spec: 'gd_getdata(3) RETURN VALUE',
    steps: [format('x LINTERP INDEX table'), file('table', 'bad'), OPEN, often(read('x', 'UINT8', 0, 1))],
  };
  yield {
    name: `fragments and tables in other folders are opened and closed ${TIMES / 4} times`,
    spec: 'gd_close(3) DESCRIPTION',
    steps: [
      range(4).map((at) => [file(`part${at}/format`), file(`table${at}/table`, '0 0', '1 2')]),
      format(
        range(4).map((at) => [
          `/INCLUDE part${at}/format`,
          `x${at} LINTERP ${at ? `x${at - 1}` : 'INDEX'} table${at}/table`,
        ]),
      ),
      cycled([[OPEN, read('x3', 'UINT8', 1, 1), 'gd_close()']], TIMES / 4),
    ],
  };
  for (const flags of ['GD_RDWR | GD_TRUNC', 'GD_RDWR | GD_CREAT | GD_EXCL'])
    yield {
      name: `a dirfile is opened ${TIMES} times with ${flags}`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [format(), often(open(flags), 'gd_discard()'), OPEN, 'gd_nfields()'],
    };
}
