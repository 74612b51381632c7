// Folders with odd names, and folders that are made anew once nothing in them is in use.
import { ask, data, file, format, OPEN, OPEN_TO_WRITE, product, read } from '../steps.mjs';

const NEW_TABLE = ['0 0', '1 10'];
const remade = ['remove("d/sub")', file('sub/new', 'k STRING new')];

function* remadeFolders() {
  const start = (...lines) => [
    format(lines),
    file('sub/part', 'x STRING s'),
    file('sub/bad', 'bad'),
    file('sub/table', '0 0', '1 1'),
    file('sub/inner/part'),
    file('table', NEW_TABLE),
    file('tables', 'y LINTERP INDEX sub/table'),
    OPEN_TO_WRITE,
  ];
  const USED = 'y LINTERP INDEX sub/table';
  for (const [what, [lines, ...steps]] of Object.entries({
    'its fragment is dropped': ['/INCLUDE sub/part', 'gd_uninclude(1, 0)'],
    'a fragment is missing from it': ['', 'gd_include("sub/absent", 0, 0)'],
    'a folder in it is refused as a fragment': ['', 'gd_include("sub/inner", 0, 0)'],
    'a fragment in it is refused as not new': ['', 'gd_include("sub/part", 0, GD_CREAT | GD_EXCL)'],
    'a fragment in it is refused for its syntax': ['', 'gd_include("sub/bad", 0, 0)'],
    'the field of its table is deleted': [USED, read('y'), 'gd_delete("y", 0)'],
    'the parent of the field of its table is deleted': [
      ['p STRING s', `p/${USED}`],
      read('p/y'),
      'gd_delete("p", GD_DEL_META)',
    ],
    'the fragment that uses its table is dropped': ['/INCLUDE tables', read('y'), 'gd_uninclude(1, 0)'],
    'another table is chosen': [USED, ask('linterp_tablename', 'y'), 'gd_alter_linterp("y", null, "table", 0)'],
    'a missing table cannot be moved into it': [
      'y LINTERP INDEX absent',
      'gd_alter_linterp("y", null, "sub/moved", 1)',
    ],
  }))
    yield {
      name: `a folder is made anew after ${what}`,
      spec: 'gd_include(3) DESCRIPTION',
      steps: [start(lines), steps, remade, 'gd_include("sub/new", 0, 0)', ask('get_string', 'k')],
    };
  yield {
    name: "a table's folder appears after a failed read",
    spec: 'gd_getdata(3) RETURN VALUE',
    steps: [format(USED), OPEN, read('y'), file('sub/table', NEW_TABLE), read('y')],
  };
  yield {
    name: 'a field is read after a fragment in another folder is refused',
    spec: 'gd_include(3) RETURN VALUE',
    steps: [data('a', 'UINT8', [1, 2]), start('a RAW UINT8 1'), 'gd_include("sub/absent", 0, 0)', read('a')],
  };
  for (const path of ['table', 'sub/table', '../d/table', '$DIR/d/sub/table', 'absent'])
    yield {
      name: `the table ${path} is named before it is read`,
      spec: 'gd_linterp_tablename(3) DESCRIPTION',
      steps: [start(`y LINTERP INDEX ${path}`), ask('linterp_tablename', 'y')],
    };
  yield {
    name: 'a table is moved within its folder, and then read',
    spec: 'gd_alter_bit(3) DESCRIPTION',
    isValid: true,
    steps: [start('y LINTERP INDEX table'), 'gd_alter_linterp("y", null, "moved", 1)', read('y')],
  };
}

function* oddNames() {
  for (const [folder, inner] of product(['s', '.s', '.hidden', '..s', 's.t'], ['part', 't/part', '../beside']))
    yield {
      name: `a fragment in ${folder} includes ${inner}`,
      spec: 'gd_fragmentname(3) DESCRIPTION',
      isValid: true,
      steps: [
        format(`/INCLUDE ${folder}/outer`),
        file(`${folder}/outer`, `/INCLUDE ${inner}`),
        file(`${folder}/${inner}`, 'k STRING s'),
        OPEN,
        [1, 2].map((at) => `gd_fragmentname(${at})`),
        inner === 'part' ? 'gd_desync(GD_DESYNC_PATHCHECK)' : [],
      ],
    };
  for (const [what, path] of Object.entries({ 'a file': 'plain/part', 'a loop of links': 'loop/part' }))
    for (const line of [`/INCLUDE ${path}`, `y LINTERP INDEX ${path}`])
      yield {
        name: `${line} leads through ${what}`,
        spec: 'gd_open(3) RETURN VALUE',
        refused: true,
        steps: [
          format(line),
          file('plain'),
          what === 'a file' ? [] : 'link("d/loop", "loop")',
          OPEN,
          line.startsWith('y') ? read('y') : [],
        ],
      };
  for (const target of ['sub/', 'sub/inner/../', './sub/.'])
    yield {
      name: `a fragment lies below a link to ${target}`,
      spec: 'gd_fragmentname(3) DESCRIPTION',
      steps: [
        format('/INCLUDE way/inner/part'),
        file('sub/inner/part'),
        `link("d/way", "${target}")`,
        OPEN,
        'gd_fragmentname(1)',
      ],
    };
}

export default function* cases() {
  yield* remadeFolders();
  yield* oddNames();
}
