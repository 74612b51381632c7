// What a rewrite makes of a fragment. Its meaning always counts; its text and its permissions only under --strict.
import { NAMED_MEMBERS, PARAMETERS } from '../editing-fields/adding.mjs';
import { dirfileFor, SCALARS } from '../entries.mjs';
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import { ask, file, format, open, OPEN, OPEN_TO_WRITE, product, put, read, reopenShowing } from '../steps.mjs';
import { DERIVED } from '../vectors.mjs';

const spec = 'gd_rewrite_fragment(3) DESCRIPTION';
const PRETTY = 'GD_RDWR | GD_PRETTY_PRINT';

function rewrite(name, dirfile, { flags = 'GD_RDWR', edit = [], fragments = ['format'], look = [] } = {}) {
  const looks = [EVERYTHING, look];
  return {
    name,
    spec,
    steps: [dirfile, open(flags), edit, 'gd_rewrite_fragment(GD_ALL_FRAGMENTS)', reopenShowing(...fragments), looks],
    outcome: [edit].flat(2).every((step) => step.startsWith('gd_dirfile_standards')) ? dirfile : undefined,
  };
}

function* columns() {
  const strings = (...lengths) => lengths.map((length, at) => `${'abcefghij'[at].repeat(length)} STRING s`);
  for (const lengths of [[], [1], [1, 9], [1, 1, 1, 14], [2, 3, 3, 4, 30], [1, 2, 3, 7, 11], [78, 80, 81, 90]])
    yield rewrite(`names of ${lengths.join(', ') || 'no'} letters are set in columns`, format(strings(...lengths)), {
      flags: PRETTY,
    });
  yield rewrite(
    'the names of metafields and of other fragments do not widen a column',
    [
      format('a STRING s', 'bbb STRING s', 'a/a_long_name STRING s', '/INCLUDE part'),
      file('part', 'c STRING s', 'eeeeee STRING s'),
    ],
    { flags: PRETTY, fragments: ['format', 'part'] },
  );
  yield rewrite(
    'an escape takes room in a column',
    format(['"a b"', 'c\\#', 'long_enough', 'long_as_well'].map((name) => `${name} STRING s`)),
    { flags: PRETTY },
  );
}

function* lines() {
  const KINDS = { ...DERIVED, ...SCALARS, RAW: 'RAW UINT8 1' };
  for (const [kind, line] of Object.entries(KINDS))
    yield rewrite(`${kind} is set out prettily, and hidden`, dirfileFor([line], `x ${line}`, '/HIDDEN x'), {
      flags: PRETTY,
      look: ask('hidden', 'x'),
    });
  for (const line of Object.keys(NAMED_MEMBERS))
    yield rewrite(`${line} keeps its names in a rewrite`, dirfileFor([line], PARAMETERS, `x ${line}`), {
      look: ask('entry', 'x'),
    });
  for (const line of ['LINCOM INDEX 2 3', 'LINCOM INDEX 2;1 3', 'POLYNOM INDEX 1 2', 'POLYNOM INDEX 1 2;3'])
    yield rewrite(`the numbers of ${line} are written again`, format(`x ${line}`), { look: ask('entry', 'x') });
  for (const version of [6, 7, 8, 9])
    yield rewrite(`a metafield is written for Version ${version}`, format('x STRING s', 'META x m STRING t'), {
      edit: `gd_dirfile_standards(${version})`,
    });
  for (const version of [3, 4, 5, 6, 8])
    yield rewrite(
      `an include and a frame offset are written for Version ${version}`,
      [format('/FRAMEOFFSET 2', '/INCLUDE part'), file('part', 'x RAW UINT8 1')],
      { edit: `gd_dirfile_standards(${version})`, fragments: ['format', 'part'], look: 'gd_frameoffset(0)' },
    );
  yield rewrite(
    'texts with slashes, controls and high bytes are written again',
    format('x STRING a/b\\x1f\\x20\\x7f\\ue9', 'y SARRAY c/d "" \\t', '/ALIAS o x/mm', 'x/mm STRING ""'),
    { look: [ask('get_string', 'x'), ask('get_sarray', 'y')] },
  );
  yield rewrite('a dirfile that no Version allows is written with none', format('x&y BIT INDEX 1', 'w SARRAY s'));
}

function* suffixes() {
  for (const [name, words] of product(['r', 'm', 'ri', 'p/i', 'p/ia', 'n.p/r'], ['', 'P S', 'ns.'])) {
    const parent = name.includes('/') && `${name.split('/')[0]} STRING s`;
    yield rewrite(
      `the input ${name} is written again in a fragment with ${words || 'no affix'}`,
      [
        format(`/INCLUDE part ${words}`),
        file('part', parent, `${name} CONST UINT8 2`, `x PHASE ${name}.z ${name}.z`, `y PHASE ${name}.m 1`),
      ],
      { fragments: ['part'] },
    );
  }
  for (const [version, edit] of product([5, 6, 9], [[], 'gd_add_phase("y", "r", 1, 0)', 'gd_alter_phase("x", "m", 1)']))
    yield rewrite(
      `the input r of Version ${version} is written for Version 10, after ${edit.length ? edit : 'no edit'}`,
      format(`/VERSION ${version}`, 'r RAW UINT8 1', 'x PHASE r 1'),
      { edit: [edit, 'gd_dirfile_standards(10)'] },
    );
}

function* directives() {
  for (const line of ['zzip archive', 'zzip', 'zzslim archive', 'none archive', 'gzip archive'])
    yield rewrite(
      `ENCODING ${line} is written again beside another`,
      [format('/ENCODING zzip outer', '/INCLUDE one', '/INCLUDE two'), file('one', `/ENCODING ${line}`), file('two')],
      { fragments: ['format', 'one', 'two'], look: 'gd_encoding(1)' },
    );
  const AFFIXES = ['', 'P', '"" S', 'n.', 'PP SS', 'n. SS'];
  for (const [outer, inner] of product(AFFIXES, AFFIXES))
    yield rewrite(
      `an include with ${inner || 'no affix'} is written again below one with ${outer || 'no affix'}`,
      [format(`/INCLUDE one ${outer}`), file('one', `/INCLUDE two ${inner}`), file('two', 'x STRING s')],
      { fragments: ['format', 'one'] },
    );
  yield rewrite('a file that is left from an earlier rewrite is no obstacle', [
    format('x STRING s'),
    file('format_XXXXXX'),
  ]);
}

function* permissions() {
  const modes = (...names) => names.map((name) => `mode("${name}")`);
  yield {
    name: 'a rewritten fragment keeps its permissions',
    spec,
    steps: [
      format('/INCLUDE part'),
      file('part'),
      'chmod("d/format", "700")',
      OPEN_TO_WRITE,
      'gd_rewrite_fragment(GD_ALL_FRAGMENTS)',
      modes('d/format', 'd/part'),
    ],
  };
  for (const [encoding, name] of Object.entries({ none: 'a', text: 'a.txt', sie: 'a.sie', gzip: 'a.gz' })) {
    const written = [OPEN_TO_WRITE, put('a', 'UINT8', 0, [1, 2]), 'gd_close()', modes(`d/${name}`)];
    yield {
      name: `a ${encoding} file is made for its owner to read and write, and keeps other permissions`,
      spec: 'gd_putdata(3) DESCRIPTION',
      steps: [
        format(`/ENCODING ${encoding}`, 'a RAW UINT8 1'),
        written,
        `chmod("d/${name}", "700")`,
        written,
        OPEN,
        read('a'),
      ],
    };
  }
  yield {
    name: 'a new dirfile and a new fragment are made for their owner to use',
    spec: 'gd_open(3) DESCRIPTION',
    steps: [
      open('GD_RDWR | GD_CREAT'),
      'gd_include("part", 0, GD_CREAT)',
      modes('d', 'd/format', 'd/part'),
      'gd_nfragments()',
    ],
  };
}

export default function* cases() {
  yield* columns();
  yield* lines();
  yield* suffixes();
  yield* directives();
  yield* permissions();
}
