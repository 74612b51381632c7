// A second step that shows what the first has left: a reference that is handed up, a record that is cut in two.
import { ask, data, file, FILES, format, lookTwice, OPEN, OPEN_TO_WRITE, put, range, read, REOPEN } from '../steps.mjs';

function* references() {
  for (const parent of [0, 1])
    yield {
      name: `the first RAW field comes with a prefix, into fragment ${parent} of three`,
      spec: 'gd_include(3) DESCRIPTION',
      steps: [
        format('/INCLUDE first', '/INCLUDE second'),
        [file('first'), file('second'), file('new', 'q RAW UINT8 1'), OPEN_TO_WRITE],
        `gd_include_affix("new", ${parent}, "P", null, 0)`,
        lookTwice('gd_reference(null)'),
        ['gd_close()', OPEN_TO_WRITE, `gd_uninclude(${parent + 1}, 0)`, 'gd_field_list()'],
      ],
    };
  yield {
    name: 'a RAW field is included into a fragment that is itself a dirfile',
    spec: 'gd_include(3) DESCRIPTION',
    steps: [
      [format('/INCLUDE sub/format'), file('sub/format'), file('sub/new', 'q RAW UINT8 1'), OPEN_TO_WRITE],
      ['gd_include("new", 1, 0)', 'gd_close()', 'gd_open("$DIR/d/sub", GD_RDONLY)', 'gd_reference(null)'],
    ],
  };
}

function* records() {
  const stored = (values) => [
    [format('/ENCODING sie', 'a RAW INT16 1'), OPEN_TO_WRITE, put('a', 'INT16', 2, values)],
    ['gd_close()', OPEN_TO_WRITE],
  ];
  const VALUES = [0, 3, 0, 0, 3, 3, 2, 2];
  for (const at of [3, 4, 6, 8])
    yield {
      name: `sample ${at} of a sample-index file is written as the first use of it`,
      spec: 'dirfile-encoding(5) DESCRIPTION',
      steps: [stored(VALUES), put('a', 'INT16', at, [3]), REOPEN, read('a', 'INT16', 0, 12)],
      outcome: [format('a RAW INT16 1'), data('a', 'INT16', [0, 0, ...VALUES].with(at, 3))],
    };
  for (const last of [0, 5])
    yield {
      name: `a sample-index file that ends in ${last} is sought for writing past its end, and then written`,
      spec: 'gd_seek(3) DESCRIPTION',
      steps: [
        stored([4, last]),
        ['gd_seek("a", 0, 7, GD_SEEK_SET | GD_SEEK_WRITE)', put('a', 'INT16', 9, [6])],
        [REOPEN, read('a', 'INT16', 0, 12)],
      ],
      outcome: [format('a RAW INT16 1'), data('a', 'INT16', [0, 0, 4, last, 0, 0, 0, 0, 0, 6])],
    };
  yield {
    name: 'one byte is written into a gzip file, and then one further on',
    spec: 'gd_putdata(3) DESCRIPTION',
    steps: [
      [format('/ENCODING gzip', 'a RAW UINT8 1'), OPEN_TO_WRITE, put('a', 'UINT8', 0, range(8, 1))],
      ['gd_close()', OPEN_TO_WRITE, put('a', 'UINT8', 0, [9]), put('a', 'UINT8', 4, [9])],
      [REOPEN, read('a', 'UINT8', 0, 10)],
    ],
    outcome: [format('a RAW UINT8 1'), data('a', 'UINT8', [9, 2, 3, 4, 9, 6, 7, 8])],
  };
  for (const type of ['INT16', 'INT32'])
    yield {
      name: `a flac file of INT8 samples is refused as ${type}, and again`,
      spec: 'gd_getdata(3) RETURN VALUE',
      refused: true,
      steps: [
        [format('/ENCODING flac', 'a RAW INT8 1'), OPEN_TO_WRITE, put('a', 'INT8', 0, range(8)), 'gd_close()'],
        [format('/ENCODING flac', `a RAW ${type} 1`), OPEN, read('a'), read('a')],
      ],
    };
}

function* conversions() {
  yield {
    name: 'a gzip field of COMPLEX128 samples is unpacked',
    spec: 'gd_alter_encoding(3) DESCRIPTION',
    steps: [
      [format('/ENCODING gzip', 'a RAW COMPLEX128 1'), OPEN_TO_WRITE, put('a', 'COMPLEX128', 0, [1, 2])],
      ['gd_close()', OPEN_TO_WRITE, 'gd_alter_encoding(GD_UNENCODED, 0, 1)', lookTwice(read('a', 'COMPLEX128'))],
    ],
  };
  yield {
    name: 'a field with no file is moved with its data to a fragment that is alike',
    spec: 'gd_move(3) DESCRIPTION',
    steps: [
      [format('a RAW UINT8 1', '/INCLUDE part'), file('part'), OPEN_TO_WRITE, 'gd_move("a", 1, GD_REN_DATA)'],
      ask('fragment_index', 'a'),
    ],
  };
  yield {
    name: 'a field is moved to a later frame offset in the same folder, and keeps its file',
    spec: 'gd_move(3) DESCRIPTION',
    steps: [
      format('/ENCODING none', 'a RAW UINT8 1', '/INCLUDE part', '/INCLUDE sub/part'),
      [file('part', '/FRAMEOFFSET 1'), file('sub/part'), data('a', 'UINT8', [1, 2, 3]), OPEN_TO_WRITE],
      ['gd_move("a", 1, GD_REN_DATA)', FILES, lookTwice(read('a', 'UINT8', 1))],
    ],
  };
  yield {
    name: 'single bytes need no file to be moved to the other byte order',
    spec: 'gd_move(3) DESCRIPTION',
    steps: [
      [format('/ENCODING none', 'a RAW INT8 1', '/INCLUDE part'), file('part', '/ENDIAN big'), OPEN_TO_WRITE],
      ['gd_move("a", 1, GD_REN_DATA)', ask('fragment_index', 'a')],
    ],
  };
  for (const [line, edit] of Object.entries({
    'LINCOM INDEX 1;2 3': 'gd_alter_lincom("x", 0, null, [1.0], null)',
    'RECIP INDEX 1;2': 'gd_alter_recip("x", null, 1.0)',
    'POLYNOM INDEX 1;2 3': 'gd_alter_polynom("x", 0, null, [1.0, 3.0])',
  }))
    yield {
      name: `${line} loses only its imaginary part`,
      spec: 'gd_alter_bit(3) DESCRIPTION',
      steps: [format(`x ${line}`), OPEN_TO_WRITE, edit, REOPEN, read('x', 'COMPLEX128', 1, 2)],
      outcome: format(`x ${line.replace(';2', '')}`),
    };
}

function* names() {
  yield {
    name: 'a field is renamed beside a LINCOM of three terms with named parameters',
    spec: 'gd_rename(3) DESCRIPTION',
    steps: [
      [format('k CONST UINT8 2', 'x LINCOM INDEX k k INDEX 2 1 INDEX 2 2'), OPEN_TO_WRITE],
      ['gd_rename("k", "j", GD_REN_UPDB)', lookTwice(ask('entry', 'x'))],
    ],
  };
  yield {
    name: 'an alias of itself is renamed',
    spec: 'gd_rename(3) DESCRIPTION',
    steps: [
      [format('/ALIAS v v'), OPEN_TO_WRITE, 'gd_rename("v", "w", GD_REN_DANGLE)'],
      lookTwice(ask('alias_target', 'w')),
    ],
  };
  yield {
    name: 'the last field is deleted with a metafield and an alias below it',
    spec: 'gd_delete(3) DESCRIPTION',
    steps: [
      [format('k CONST UINT8 2', 'k/e PHASE INDEX 1', '/ALIAS k/j absent'), OPEN_TO_WRITE],
      ['gd_delete("k", GD_DEL_META)', lookTwice('gd_field_list()')],
    ],
  };
  yield {
    name: 'Version 9 refuses a namespace for a fragment with fields',
    spec: 'gd_fragment_namespace(3) RETURN VALUE',
    refused: true,
    steps: [
      [format('/VERSION 9', '/INCLUDE part'), file('part', 'k STRING s'), OPEN_TO_WRITE],
      ['gd_fragment_namespace(1, "n")', 'gd_field_list()'],
    ],
  };
  yield {
    name: 'a RAW field that is refused as a duplicate does not become the reference',
    spec: 'gd_add_spec(3) RETURN VALUE',
    refused: true,
    steps: [
      [format('/ENCODING none', 'z STRING s'), OPEN_TO_WRITE, 'gd_add_spec("z RAW UINT8 1", 0)'],
      ['gd_nframes()', 'gd_reference(null)'],
    ],
  };
  yield {
    name: 'a RAW field whose file cannot be made does not become the reference',
    spec: 'gd_add_spec(3) RETURN VALUE',
    refused: true,
    steps: [
      [format('/ENCODING none'), 'mkdir("d/z")', OPEN_TO_WRITE, 'gd_add_spec("z RAW UINT8 1", 0)'],
      ['gd_reference(null)', 'gd_nframes()'],
    ],
  };
  yield {
    name: 'Version 8 passes up from a fragment, and refuses a later line',
    spec: 'gd_add_spec(3) RETURN VALUE',
    refused: true,
    steps: [
      [format('/INCLUDE part'), file('part', '/VERSION 8'), OPEN_TO_WRITE],
      ['gd_add_spec("x INDIR INDEX list", 0)', lookTwice('gd_field_list()')],
    ],
  };
}

export default function* cases() {
  yield* references();
  yield* records();
  yield* conversions();
  yield* names();
}
