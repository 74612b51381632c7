// Where fragments lie, how their paths are spelt, and what including or dropping one does to the rest.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import {
  ask,
  data,
  file,
  FILES,
  format,
  lookTwice,
  open,
  OPEN,
  OPEN_TO_WRITE,
  product,
  put,
  range,
  read,
  REOPEN,
} from '../steps.mjs';

const spec = 'gd_fragmentname(3) DESCRIPTION';

function* spellings() {
  const dirfile = (path) => [
    format(`/INCLUDE ${path}`),
    file('sub/part', 'a RAW UINT8 1'),
    data('sub/a', 'UINT8', [3, 7]),
    file('sub/deeper/far/none'),
  ];
  const look = ['gd_fragmentname(0)', 'gd_fragmentname(1)', ask('raw_filename', 'a'), read('a')];
  for (const path of [
    './sub/part',
    'sub//part',
    'sub/./part',
    'sub/deeper/../part',
    'sub/deeper/far/../../part',
    '../d/sub/part',
    '$DIR/d/sub/deeper/../part',
  ])
    yield { name: `a fragment at ${path}`, spec, steps: [dirfile(path), OPEN, look] };
  for (const path of ['d/', 'd/.', 'd//', './d', 'd/sub/..', 'd/sub/deeper/../..', 'd/sub/deeper/far/../../../'])
    yield {
      name: `a dirfile at ${path}`,
      spec,
      steps: [dirfile('sub/part'), `gd_open("$DIR/${path}", GD_RDONLY)`, 'gd_dirfilename()', look],
    };
  for (const [target, path] of [
    ['sub', 'way/part'],
    ['sub/deeper', 'way/../part'],
    ['sub/deeper/..', 'way/part'],
    ['$DIR/d/sub/', 'way/part'],
  ])
    yield {
      name: `a fragment at ${path}, where way is a link to ${target}`,
      spec,
      steps: [dirfile(path), `link("d/way", "${target}")`, OPEN, look],
    };
  yield {
    name: 'a fragment two folders down is checked by its path',
    spec: 'gd_desync(3) DESCRIPTION',
    steps: [
      format('/INCLUDE one/part'),
      file('one/part', '/INCLUDE two/part', '/INCLUDE beside'),
      file('one/beside'),
      file('one/two/part'),
      OPEN,
      'gd_desync(GD_DESYNC_PATHCHECK)',
      'append("d/one/two/part", "k CONST UINT8 1\\n")',
      'gd_desync(GD_DESYNC_PATHCHECK)',
    ],
  };
}

function* dropping() {
  for (const [name, deletes] of product(['A', 'a', 'zzzzzzzz'], [0, 1]))
    yield {
      name: `the field ${name} goes with its fragment${deletes ? ', which is deleted' : ''}`,
      spec: 'gd_uninclude(3) DESCRIPTION',
      steps: [
        format('b STRING s', '/INCLUDE one', '/INCLUDE two'),
        file('one', `${name} STRING s`),
        file('two', 'c STRING s'),
        OPEN_TO_WRITE,
        'gd_put_string("b", "edited")',
        `gd_put_string("${name}", "edited")`,
        `gd_uninclude(1, ${deletes})`,
        EVERYTHING,
        'gd_discard()',
        OPEN,
        ask('get_string', 'b'),
        FILES,
      ],
    };
  for (const parent of [0, 1])
    yield {
      name: `the first RAW field comes with a fragment included in fragment ${parent}`,
      spec: 'gd_include(3) DESCRIPTION',
      steps: [
        format('/INCLUDE one'),
        file('one'),
        file('two', 'b RAW UINT8 1', 'a RAW UINT8 1'),
        data('a', 'UINT8', [1]),
        data('b', 'UINT8', [1, 2]),
        OPEN_TO_WRITE,
        `gd_include("two", ${parent}, 0)`,
        lookTwice('gd_reference(null)', 'gd_nframes()'),
      ],
    };
  for (const space of ['null', '""', '"n"', '"n."', '".n"', '"n.m"'])
    yield {
      name: `gd_include_ns with the namespace ${space}`,
      spec: 'gd_include(3) DESCRIPTION',
      steps: [
        format(),
        file('part', 'x STRING s'),
        OPEN_TO_WRITE,
        `gd_include_ns("part", 0, ${space}, 0)`,
        lookTwice(EVERYTHING, 'gd_fragment_namespace(1, null)'),
      ],
    };
  yield {
    name: 'a dirfile that is created can be written, whatever the access mode',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [open('GD_RDONLY | GD_CREAT'), 'gd_add_string("s", "text", 0)', lookTwice(ask('get_string', 's'))],
  };
  for (const flags of ['GD_CREAT', 'GD_CREAT | GD_EXCL', 'GD_CREAT | GD_TRUNC'])
    yield {
      name: `${flags} with no encoding makes an unencoded dirfile`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [
        open(`GD_RDWR | ${flags}`),
        'gd_encoding(0)',
        'gd_add_raw("a", GD_UINT8, 1, 0)',
        put('a', 'UINT8', 0, [1]),
        REOPEN,
        'gd_encoding(0)',
        FILES,
      ],
    };
}

function* references() {
  for (const [first, second] of product([0, 1, 2], [0, 1, 2]))
    yield {
      name: `the first RAW field is added to fragment ${first}, and the next to ${second}`,
      spec: 'gd_reference(3) DESCRIPTION',
      steps: [
        format('/INCLUDE one'),
        file('one', '/INCLUDE two'),
        file('two'),
        OPEN_TO_WRITE,
        `gd_add_raw("z", GD_UINT8, 1, ${first})`,
        `gd_add_raw("a", GD_UINT8, 1, ${second})`,
        lookTwice('gd_reference(null)'),
      ],
    };
  const lines = { alone: [], 'beside another': ['b RAW UINT8 1'] };
  for (const [[where, own], [besides, more], stated] of product(
    Object.entries({ 'the format': 'format', 'a fragment': 'one' }),
    Object.entries(lines),
    [false, true],
  )) {
    const parts = { format: ['/INCLUDE one', '/INCLUDE two'], one: [], two: ['c RAW UINT8 1'] };
    parts[own].unshift('a RAW UINT8 1', ...more, ...(stated ? ['/REFERENCE a'] : []));
    yield {
      name: `the ${stated ? 'stated' : 'first'} reference is deleted from ${where}, ${besides}`,
      spec: 'gd_delete(3) DESCRIPTION',
      steps: [
        Object.entries(parts).map(([name, text]) => file(name, text)),
        ['a', 'b', 'c'].map((name, at) => data(name, 'UINT8', range(at + 1))),
        OPEN_TO_WRITE,
        'gd_delete("a", 0)',
        'gd_rewrite_fragment(GD_ALL_FRAGMENTS)',
        lookTwice('gd_reference(null)', 'gd_nframes()'),
        'exact("d/format")',
        'exact("d/one")',
      ],
    };
  }
}

function* restated() {
  for (const [from, to, order] of product(
    ['none', 'text', 'sie', 'gzip', 'flac'],
    ['none', 'text', 'sie', 'flac'],
    ['little', 'big', 'big arm'],
  ))
    if (from !== to && !(order.includes('arm') && [from, to].includes('flac')))
      yield {
        name: `${order}-endian doubles are moved from ${from} to a fragment in ${to}`,
        spec: 'gd_move(3) DESCRIPTION',
        steps: [
          format('/INCLUDE one', '/INCLUDE two'),
          file('one', `/ENCODING ${from}`, `/ENDIAN ${order}`, 'a RAW FLOAT64 1'),
          file('two', `/ENCODING ${to}`, `/ENDIAN ${order === 'little' ? 'big' : 'little'}`),
          OPEN_TO_WRITE,
          put('a', 'FLOAT64', 0, [1.5, 1.5, -3]),
          'gd_close()',
          OPEN_TO_WRITE,
          'gd_move("a", 2, GD_REN_DATA)',
          lookTwice(read('a')),
        ],
        outcome: [format('a RAW FLOAT64 1'), data('a', 'FLOAT64', [1.5, 1.5, -3])],
      };
  for (const name of ['A', 'zzzzzzzz']) {
    const files = [data(name, 'UINT8', [3, 7]), file(`${name}.txt`, '5', '6', '4')];
    yield {
      name: `${name} is read from its other file once the encoding is restated`,
      spec: 'gd_alter_encoding(3) DESCRIPTION',
      steps: [
        format('/ENCODING none', `${name} RAW UINT8 1`),
        files,
        OPEN_TO_WRITE,
        read(name),
        'gd_alter_encoding(GD_TEXT_ENCODED, 0, 0)',
        lookTwice(read(name), ask('raw_filename', name)),
      ],
    };
    yield {
      name: `the encoding is found by ${name}, and then used`,
      spec: 'gd_encoding(3) DESCRIPTION',
      steps: [
        format(`${name} RAW UINT8 1`, 'B LINCOM INDEX 2 1', 'C RAW UINT8 1'),
        files[1],
        file('C.txt', '9'),
        OPEN,
        'gd_encoding(0)',
        read(name),
        read('B'),
        read('C'),
        ask('entry', 'B'),
      ],
    };
  }
  for (const [from, to] of product(['abc', 'ab.c'], ['abc', 'a', 'ab', 'abcde', 'ab.c', 'ab.d', '']))
    yield {
      name: `the namespace ${from} becomes "${to}"`,
      spec: 'gd_fragment_namespace(3) DESCRIPTION',
      steps: [
        format(`/INCLUDE part ${from}.`),
        file('part', 'x STRING s'),
        OPEN_TO_WRITE,
        `gd_fragment_namespace(1, "${to}")`,
        EVERYTHING,
      ],
    };
}

export default function* cases() {
  yield* spellings();
  yield* dropping();
  yield* references();
  yield* restated();
}
