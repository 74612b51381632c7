// Dirfiles that are opened by a path from the working folder, which may then change.
import { ask, data, file, FILES, format, OPEN, put, range, read } from '../steps.mjs';

const spec = 'gd_open(3) DESCRIPTION';
const within = (folder) => `chdir("$DIR${folder}")`;
const DIRFILE = [
  format('/ENCODING none', '/INCLUDE sub/part', 'x LINTERP a table'),
  file('sub/part', 'a RAW UINT8 1'),
  data('sub/a', 'UINT8', [1, 2]),
  file('table', '0 0', '4 8'),
  'mkdir("other")',
];

function* opened() {
  for (const [folder, path] of [
    ['', 'd'],
    ['', './d/'],
    ['/d', '.'],
    ['/d/sub', '..'],
    ['/other', '../d'],
    ['/other', '../d/sub/..'],
  ])
    yield {
      name: `a dirfile is opened as ${path} from $DIR${folder}`,
      spec,
      isValid: true,
      steps: [
        DIRFILE,
        within(folder),
        `gd_open("${path}", GD_RDONLY)`,
        read('a'),
        ['gd_dirfilename()', 'gd_fragmentname(1)', ask('raw_filename', 'a'), 'gd_desync(GD_DESYNC_PATHCHECK)'],
      ],
    };
  yield {
    name: 'dirfiles are made by relative names of 16 lengths',
    spec,
    isValid: true,
    steps: [
      within(''),
      range(16, 1).map((length) => [`gd_open("${'n'.repeat(length)}", GD_RDWR | GD_CREAT)`, 'gd_close()']),
      'files(".")',
    ],
  };
  yield {
    name: 'a relative path is not looked for beside the working folder',
    spec: 'gd_open(3) RETURN VALUE',
    refused: true,
    steps: [DIRFILE, within('/other'), 'gd_open("d", GD_RDONLY)'],
  };
  yield {
    name: 'a relative path leads nowhere once the working folder is removed',
    spec: 'gd_open(3) RETURN VALUE',
    refused: true,
    steps: [DIRFILE, within('/other'), 'remove("other")', 'gd_open("d", GD_RDONLY)'],
  };
}

function* leftBehind() {
  const start = [DIRFILE, within(''), 'gd_open("d", GD_RDWR)', within('/other')];
  for (const [use, steps] of Object.entries({
    read: [read('x'), 'gd_nframes()'],
    written: [put('a', 'UINT8', 2, [3]), 'gd_close()', 'bytes("d/sub/a", GD_UINT8)'],
    edited: ['gd_add_raw("b", GD_UINT8, 1, 0)', 'gd_close()', FILES, OPEN, ask('spf', 'b')],
    'checked for a desync': ['gd_desync(0)', file('sub/part'), 'gd_desync(0)'],
  }))
    yield {
      name: `a dirfile is ${use} after the working folder changes`,
      spec,
      isValid: true,
      steps: [start, steps, 'files("other")'],
    };
}

export default function* cases() {
  yield* opened();
  yield* leftBehind();
}
