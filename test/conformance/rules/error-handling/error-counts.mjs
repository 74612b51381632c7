// Calls with more than one thing wrong. Each stops at the first, and counts as one error.
import { NAMED_MEMBERS, PARAMETERS } from '../editing-fields/adding.mjs';
import { dirfileFor } from '../entries.mjs';
import { ask, data, file, format, OPEN, OPEN_TO_WRITE, product, put, quoted, read } from '../steps.mjs';

const once = (name, start, step) => ({
  name: `${name} is one error`,
  spec: 'gd_error_count(3) DESCRIPTION',
  refused: true,
  steps: [start, step, 'gd_error_count()'],
});

const USES = {
  reading: read('x'),
  validating: ask('validate', 'x'),
  'asking for the end of': ask('eof', 'x'),
  'asking for the start of': ask('bof', 'x'),
  'asking for the pointer of': ask('tell', 'x'),
  'seeking a frame in': 'gd_seek("x", 1, 0, GD_SEEK_SET)',
  'seeking a sample in': 'gd_seek("x", 0, 1, GD_SEEK_SET)',
  'seeking the end of': 'gd_seek("x", 0, 0, GD_SEEK_END)',
};

function* parameters() {
  for (const line of [...Object.keys(NAMED_MEMBERS), 'LINCOM 1 a j j', 'POLYNOM a j j j', 'BIT a j j', 'RAW UINT8 j']) {
    if (!/^S?BIT|MPLEX|a j j$/.test(line) || /POLY/.test(line))
      yield once(`reading ${line} without its scalars`, [dirfileFor([line], `x ${line}`), OPEN], USES.reading);
    if (!line.startsWith('MPLEX'))
      yield once(
        `deleting a scalar from under ${line}`,
        [dirfileFor([line], PARAMETERS, `x ${line}`), OPEN_TO_WRITE],
        `gd_delete("${/\bj\b/.test(line) ? 'j' : 'k'}", 0)`,
      );
  }
  yield once('validating a field with no scalar and no input', [format('x PHASE absent j'), OPEN], USES.validating);
  for (const line of ['LINCOM a 1 0 a 2 0', 'MULTIPLY a a'])
    yield once(
      `deleting both inputs of ${line}`,
      [dirfileFor([line], `x ${line}`), OPEN_TO_WRITE],
      'gd_delete("a", 0)',
    );
}

function* inputs() {
  const FAULTS = { 'has no input': 'y PHASE absent 0', loops: 'y PHASE y 0' };
  const LINES = ['MULTIPLY y y', 'MULTIPLY a y', 'LINCOM a 1 0 y 1 0 y 1 0'];
  for (const [[fault, faulty], line, [use, step]] of product(Object.entries(FAULTS), LINES, Object.entries(USES)))
    if (use !== 'validating' && !(line.startsWith('LINCOM') && /pointer|sample/.test(use)))
      yield once(`${use} ${line}, where y ${fault},`, [dirfileFor([line], faulty, `x ${line}`), OPEN], step);
  for (const [line, [use, step]] of product(['INDIR INDEX INDEX', 'PHASE absent 1'], Object.entries(USES)))
    yield once(`${use} ${line}`, [format(`x ${line}`), OPEN], step);
  yield once(
    'asking for the pointer of three inputs that all disagree',
    [
      dirfileFor(['a b c'], 'x LINCOM a 1 0 b 1 0 c 1 0'),
      OPEN,
      ['b', 'c'].map((name, at) => `gd_seek("${name}", 0, ${at + 1}, GD_SEEK_SET)`),
    ],
    ask('tell', 'x'),
  );
}

function* missingParts() {
  for (const line of ['LINCOM a 1 0 b 1 0', 'MULTIPLY a b'])
    yield once(
      `asking for the end of ${line}, with no files,`,
      [format('/ENCODING none', 'a RAW UINT8 1', 'b RAW UINT8 1', `x ${line}`), OPEN],
      ask('eof', 'x'),
    );
  yield once(
    'retyping a field whose rate names no scalar',
    [format('/ENCODING none', 'a RAW INT8 absent'), OPEN_TO_WRITE],
    'gd_alter_raw("a", GD_FLOAT64, 0, 1)',
  );
  for (const whence of ['CUR', 'END'])
    yield once(
      `seeking a frame from GD_SEEK_${whence} in a field with no input`,
      [format('x PHASE absent 1'), OPEN],
      `gd_seek("x", 1, 0, GD_SEEK_${whence})`,
    );
}

function* tokens() {
  for (const escape of ['\\0', '\\x00', '\\u0', '\\u110000'])
    yield once(
      `adding a line with ${escape} twice`,
      [format(), OPEN_TO_WRITE],
      `gd_add_spec(${quoted(`x STRING ${escape}z${escape}z`)}, 0)`,
    );
  yield once(
    'adding two scalars that read as numbers in Version 7',
    [format('/VERSION 7'), OPEN_TO_WRITE],
    'gd_add({field: "x", fragment_index: 0, field_type: GD_BIT_ENTRY, in_fields: ["INDEX"], bitnum: 1, numbits: 1, scalar: ["1", "2"], scalar_ind: [-1, -1]})',
  );
  for (const type of ['GD_STRING', 'GD_UNKNOWN'])
    yield once(
      `giving a CARRAY the type ${type}`,
      [format('k CARRAY UINT8 1'), OPEN_TO_WRITE],
      `gd_alter_carray("k", ${type}, 2)`,
    );
}

/** In a fragment with a prefix, no code without it can be written. */
function* foreignCodes() {
  const NUMBERS = {
    'BIT a 1 2': 'bitnum: 1, numbits: 2',
    'PHASE a 1': 'shift: 1',
    'RECIP a 1': 'dividend: 1.0',
    'POLYNOM a 1 2': 'poly_ord: 1, a: [1.0, 2.0]',
    'LINCOM a 1 2 a 3 4': 'n_fields: 2, m: [1.0, 3.0], b: [2.0, 4.0]',
    'WINDOW a a EQ 1': 'windop: GD_WINDOP_EQ, threshold: {i: 1n}',
    'MPLEX a a 1 2': 'count_val: 1, period: 2',
    'MULTIPLY a a': 'flags: 0',
    'LINTERP a table': 'table: "other"',
  };
  const FOREIGN = {
    'inputs and scalars': ['a', ['k', 'k', 'k', 'k', 'k', 'k']],
    inputs: ['a', [null, null, null, null, null, null]],
    scalars: ['Pa', ['k', 'k', 'k', 'k', 'k', 'k']],
    'later scalars': ['Pa', [null, 'k', null, 'k', 'k', null]],
    'an input and one scalar': ['a', ['k', null, null, null, null, null]],
  };
  for (const [[line, numbers], [what, [input, names]]] of product(Object.entries(NUMBERS), Object.entries(FOREIGN))) {
    const kind = line.split(' ')[0];
    if (what !== 'inputs and scalars' && /MULTIPLY|LINTERP/.test(kind)) continue;
    if (what === 'inputs' && !/WINDOW|MPLEX/.test(kind)) continue;
    if (what === 'later scalars' && kind !== 'LINCOM') continue;
    if (what.includes('one') && !/BIT|MPLEX/.test(kind)) continue;
    const start = [format('/INCLUDE part P'), file('part', `x ${line}`), OPEN_TO_WRITE];
    const members = `field_type: GD_${kind}_ENTRY, ${numbers}, in_fields: [${quoted(input)}, ${quoted(input)}], scalar: ${quoted(names)}, scalar_ind: [0, 0, 0, 0, 0, 0]`;
    if (kind !== 'POLYNOM' || input === 'a')
      yield once(`giving a ${kind} ${what} without its prefix`, start, `gd_alter_entry("Px", {${members}}, 0)`);
    if (kind !== 'LINCOM' || input !== 'a')
      yield once(
        `adding a ${kind} with ${what} without its prefix`,
        start,
        `gd_add({field: "Py", fragment_index: 1, ${members}})`,
      );
  }
}

function* wholeFragments() {
  const EDITS = [
    'gd_alter_encoding(GD_TEXT_ENCODED, %, 1)',
    'gd_alter_endianness(GD_BIG_ENDIAN, %, 1)',
    'gd_alter_frameoffset(1, %, 1)',
  ];
  const FAULTS = {
    'two fields with no files': ['/ENCODING none', 0],
    'two fields of no known encoding': ['', 0],
    'two protected fields': ['/ENCODING none\n  | /PROTECT data', 0],
    'two protected fragments': ['/PROTECT format\n  | /INCLUDE part', 'GD_ALL_FRAGMENTS'],
  };
  for (const [edit, [what, [lines, fragment]]] of product(EDITS, Object.entries(FAULTS)))
    if (!(edit.includes('encoding') && what.includes('known')) && !what.includes('no files'))
      yield once(
        `${edit.split('(')[0]} of ${what}`,
        [format(lines, 'a RAW INT16 1', 'b RAW INT16 1'), file('part', '/PROTECT format'), OPEN_TO_WRITE],
        edit.replace('%', fragment),
      );
}

function* failedHandles() {
  for (const step of [
    put('a', 'UINT8', 0, [1]),
    'gd_add_sarray("x", 1, ["s"], 0)',
    'gd_open_limit(1)',
    'gd_match_entries(null, GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, 0)',
  ])
    yield {
      name: `${step} is refused by a dirfile that failed to open`,
      spec: 'gd_open(3) RETURN VALUE',
      refused: true,
      steps: [OPEN_TO_WRITE, step],
    };
  yield {
    name: 'a dirfile whose new file could not be put in place answers no more',
    spec: 'gd_alter_encoding(3) RETURN VALUE',
    refused: true,
    steps: [
      format('/ENCODING none', 'a RAW INT16 1'),
      data('a', 'INT16', [1]),
      file('a.txt/inside'),
      OPEN_TO_WRITE,
      'gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)',
      ask('validate', 'a'),
    ],
  };
  for (const step of ['gd_add_spec("x BAD", 0)', 'gd_include_ns("part", 0, "..n", 0)', 'gd_alter_carray("k", 3, 2)'])
    yield {
      name: `the format file is left alone when ${step} is refused`,
      spec: 'gd_metaflush(3) DESCRIPTION',
      refused: true,
      steps: [
        format('k CARRAY UINT8 1'),
        file('part'),
        OPEN_TO_WRITE,
        step,
        'gd_error_count()',
        'gd_close()',
        'bytes("d/format")',
      ],
    };
}

export default function* cases() {
  yield* parameters();
  yield* inputs();
  yield* missingParts();
  yield* tokens();
  yield* foreignCodes();
  yield* wholeFragments();
  yield* failedHandles();
}
