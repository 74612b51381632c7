// Names, lists and lines that could be taken for a neighbour.
import { ask, file, format, lookTwice, OPEN, OPEN_TO_WRITE, quoted, read, REOPEN } from '../steps.mjs';

function* names() {
  yield {
    name: 'a metafield of an alias is not a field that is spelt nearly so',
    spec: 'dirfile-format(5) Field Codes',
    refused: true,
    steps: [format('p STRING s', 'pxm STRING s', '/ALIAS l p'), OPEN, ask('get_string', 'l/m')],
  };
  for (const version of [6, 9])
    yield {
      name: `a field cannot be renamed to nothing in Version ${version}`,
      spec: 'gd_rename(3) RETURN VALUE',
      refused: true,
      steps: [format(`/VERSION ${version}`, 'k STRING s'), OPEN_TO_WRITE, 'gd_rename("k", "", 0)', 'gd_field_list()'],
    };
  for (const affixes of ['"<", null', 'null, "<"', 'null, "."'])
    yield {
      name: `a fragment with no fields refuses the affixes ${affixes}`,
      spec: 'gd_alter_affixes(3) RETURN VALUE',
      refused: true,
      steps: [
        [format('/INCLUDE part'), file('part'), OPEN_TO_WRITE],
        `gd_alter_affixes(1, ${affixes})`,
        'gd_fragment_affixes(1)',
      ],
    };
  yield {
    name: 'a byte within a letter is no line break to a pattern',
    spec: 'gd_match_entries(3) DESCRIPTION',
    steps: [
      format('Å STRING s'),
      OPEN,
      `gd_match_entries(${quoted('\\R|INDEX')}, GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, GD_REGEX_PCRE)`,
    ],
  };
}

/** GetData keeps one list for each type. */
function* lists() {
  const LINES = ['BIT INDEX 1', 'MULTIPLY INDEX INDEX', 'CONST UINT8 1', 'CARRAY UINT8 1', 'STRING s', 'SARRAY s'];
  const kinds = LINES.map((line) => line.split(' ')[0]);
  const list = (kind) => `gd_field_list_by_type(GD_${kind}_ENTRY)`;
  const listsAfter = {
    BIT: [list('MULTIPLY')],
    CONST: [list('CARRAY')],
    CARRAY: [list('STRING'), list('SARRAY')],
    SARRAY: ['gd_vector_list()', 'gd_field_list()', 'gd_entry_list(null, GD_SCALAR_ENTRIES, 0)'],
  };
  for (const [kind, others] of Object.entries(listsAfter))
    yield {
      name: `the list of each ${kind} is not given in place of another`,
      spec: 'gd_entry_list(3) DESCRIPTION',
      steps: [format(LINES.map((line, at) => `${kinds[at].toLowerCase()} ${line}`)), OPEN, list(kind), others],
    };
  yield {
    name: 'a new alias of a RAW field joins the list of RAW fields',
    spec: 'gd_add_alias(3) DESCRIPTION',
    steps: [format('x RAW UINT8 1'), OPEN_TO_WRITE, list('RAW'), 'gd_add_alias("y", "x", 0)', list('RAW')],
  };
  yield {
    name: 'a new alias that is named as a metafield joins the list of its parent',
    spec: 'gd_add_alias(3) DESCRIPTION',
    steps: [
      [format('p STRING s', 'p/m STRING s'), OPEN_TO_WRITE, ask('mfield_list', 'p')],
      'gd_add_alias("p/n", "p", 0)',
      ask('mfield_list', 'p'),
    ],
  };
}

function* lines() {
  yield {
    name: 'a line that starts with a control character is no comment',
    spec: 'dirfile-format(5) Field Names',
    refused: true,
    steps: ['write("d/format", "\\u0001 STRING s\\n")', OPEN],
  };
  yield {
    name: 'leading zeros do not make a UINT32 sample of text octal',
    spec: 'dirfile-encoding(5) DESCRIPTION',
    steps: [format('/ENCODING text', 'a RAW UINT32 1'), file('a.txt', '010', '0020'), OPEN, read('a', 'UINT32')],
  };
  yield {
    name: 'a fragment that is rewritten by itself keeps its Version',
    spec: 'gd_rewrite_fragment(3) DESCRIPTION',
    steps: [
      [format('/VERSION 8', 'k STRING s'), OPEN_TO_WRITE, 'gd_rewrite_fragment(0)', REOPEN],
      'gd_dirfile_standards(GD_VERSION_CURRENT)',
    ],
  };
  for (const [first, second] of [
    ['k STRING s', '/ALIAS x'],
    ['k STRING s', 'x RAW BAD 1'],
    ['x STRING s', 'x RAW UINT8 0'],
  ])
    yield {
      name: `nothing is left of the line ${second} once it is ignored`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: [
        format(first, second, 'y RAW UINT8 1'),
        'gd_cbopen("$DIR/d", GD_RDONLY, [GD_SYNTAX_IGNORE])',
        'gd_entry_list(null, GD_ALIAS_ENTRIES, 0)',
        'gd_reference(null)',
      ],
    };
  for (const part of ['r', 'm'])
    yield {
      name: `an INDIR of the part ${part} of a complex list is real`,
      spec: 'gd_native_type(3) DESCRIPTION',
      steps: [format('list CARRAY COMPLEX128 3;4', `x INDIR INDEX list.${part}`), OPEN, ask('native_type', 'x')],
    };
}

/** A fragment that is a dirfile in its own right must name nothing outside itself. */
function* fragmentsAlone() {
  for (const kept of ['', 'c RAW UINT8 1'])
    yield {
      name: `a fragment still opens alone once its reference is deleted${kept && ', beside another field'}`,
      spec: 'gd_delete(3) DESCRIPTION',
      steps: [
        format('a RAW UINT8 1', '/INCLUDE sub/format', 'z RAW UINT8 1', '/REFERENCE z'),
        file('sub/format', 'b RAW UINT8 1', kept, '/REFERENCE b'),
        [OPEN_TO_WRITE, 'gd_delete("b", 0)', 'gd_close()'],
        'gd_open("$DIR/d/sub", GD_RDONLY)',
        'gd_reference(null)',
      ],
    };
  yield {
    name: 'a suffix is written once for a fragment that is included after its uncle',
    spec: 'gd_include(3) DESCRIPTION',
    steps: [
      format('/INCLUDE first "" S', '/INCLUDE second'),
      [file('first'), file('second'), file('third', 'k STRING s')],
      OPEN_TO_WRITE,
      'gd_include_affix("third", 1, null, "T", 0)',
      lookTwice('gd_field_list()'),
    ],
  };
}

function* aliases() {
  yield {
    name: 'a chain of aliases in a fragment ends at a field that is defined after it',
    spec: 'dirfile-format(5) DIRECTIVES',
    isValid: true,
    steps: [
      [format('/INCLUDE part', 'z STRING s'), file('part', '/ALIAS x y', '/ALIAS y z')],
      [OPEN, ask('get_string', 'x')],
    ],
  };
  const list = 'gd_mfield_list_by_type("p", GD_STRING_ENTRY)';
  yield {
    name: 'an alias leaves the list of its type when its target is unincluded',
    spec: 'gd_uninclude(3) DESCRIPTION',
    steps: [
      [format('/INCLUDE part', 'p CONST UINT8 1', 'p/m STRING s', '/ALIAS p/l k'), file('part', 'k STRING s')],
      [OPEN_TO_WRITE, list, 'gd_uninclude(1, 0)', list],
    ],
  };
  yield {
    name: 'an input is changed below both a namespace and a prefix',
    spec: 'gd_alter_bit(3) DESCRIPTION',
    isValid: true,
    steps: [
      [format('/INCLUDE part n.P'), file('part', 'x PHASE y 1'), OPEN_TO_WRITE],
      ['gd_alter_phase("n.Px", "n.Pw", 2)', ask('entry', 'n.Px')],
    ],
  };
  yield {
    name: 'the first RAW field comes with a fragment that is included two levels down',
    spec: 'gd_include(3) DESCRIPTION',
    steps: [
      [format('/INCLUDE part'), file('part'), file('last', 'x RAW UINT8 1'), OPEN_TO_WRITE],
      ['gd_include("last", 1, 0)', lookTwice('gd_reference(null)')],
    ],
  };
  yield {
    name: 'a field of text is retyped as the first use of it',
    spec: 'gd_alter_bit(3) DESCRIPTION',
    steps: [
      [format('/ENCODING text', 'x RAW UINT8 1'), file('x.txt', '1', '20'), OPEN_TO_WRITE],
      ['gd_alter_raw("x", GD_INT16, 0, 1)', REOPEN, read('x')],
    ],
    outcome: [format('/ENCODING text', 'x RAW INT16 1'), file('x.txt', '1', '20')],
  };
}

export default function* cases() {
  yield* names();
  yield* lists();
  yield* lines();
  yield* fragmentsAlone();
  yield* aliases();
}
