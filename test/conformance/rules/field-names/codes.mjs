// Field codes: suffixes on each input, inside affixes, through aliases, of each length, and in early Versions.
import { dirfileFor, lookAt, SCALARS, valueOf } from '../entries.mjs';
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
  quoted,
  range,
  read,
  REOPEN,
  VERSIONS,
} from '../steps.mjs';
import { DERIVED, inputsOf, needsOf, returnTypeOf } from '../vectors.mjs';

const spec = 'dirfile-format(5) Field Codes';
const STANDARDS = 'gd_dirfile_standards(3) DESCRIPTION';
const BOUNDS = ['gd_dirfile_standards(GD_VERSION_EARLIEST)', 'gd_dirfile_standards(GD_VERSION_LATEST)'];

function* suffixedInputs() {
  for (const [kind, line] of Object.entries(DERIVED)) {
    for (const [input, others] of product(inputsOf(line), ['UINT8', 'COMPLEX64'])) {
      const shapes = Object.fromEntries(
        inputsOf(line).map((name) => [name, { type: name === input ? 'COMPLEX64' : others }]),
      );
      if (others !== 'UINT8' && inputsOf(line).length === 1) continue;
      for (const suffix of others === 'UINT8' || input === 'a' ? ['', '.r'] : ['.r']) {
        const defined = `x ${line.replace(` ${input}`, ` ${input}${suffix}`)}`;
        yield {
          name: `the type of ${kind} with a complex ${input}${suffix} beside ${others}`,
          spec: 'gd_native_type(3) DESCRIPTION',
          steps: [
            format(needsOf(line, shapes).lines, defined),
            needsOf(line, shapes).files,
            OPEN,
            ask('native_type', 'x'),
            ask('native_type', 'x.m'),
          ],
        };
      }
    }
  }
}

function* insideAffixes() {
  for (const [[words, before, after], suffix] of product(
    [
      ['P', 'P', ''],
      ['"" S', '', 'S'],
      ['ns.P S', 'ns.P', 'S'],
      ['ns.', 'ns.', ''],
    ],
    ['r', 'i', 'm'],
  )) {
    const code = (name) => `${before}${name}${after}`;
    const dirfile = (raw) => [
      format(`/INCLUDE part ${words}`),
      file(
        'part',
        `${raw} RAW COMPLEX64 1`,
        `${raw}/sub PHASE ${raw} 1`,
        `x PHASE ${raw}.${suffix} 0`,
        `y PHASE ${raw}/sub.${suffix} 0`,
      ),
      data(raw, 'COMPLEX64', [3, 7, 2, 5, 1]),
    ];
    const look = ['x', 'y'].map((name) => [ask('entry', code(name)), read(code(name))]);
    const each = (title, steps, outcome) => ({
      name: `.${suffix} below ${words} is ${title}`,
      spec,
      steps: [dirfile('raw'), steps],
      outcome,
    });
    yield each('read', [OPEN, look]);
    yield each('rewritten', [OPEN_TO_WRITE, 'gd_rewrite_fragment(1)', REOPEN, look], dirfile('raw'));
    yield each(
      'renamed',
      [OPEN_TO_WRITE, `gd_rename("${code('raw')}", "${code('new')}", GD_REN_DATA | GD_REN_UPDB)`, lookTwice(look)],
      dirfile('new'),
    );
    yield each('given new affixes', [
      OPEN_TO_WRITE,
      'gd_alter_affixes(1, "Q", "T")',
      lookTwice(EVERYTHING, ask('entry', `${before.replace('P', '')}QxT`)),
    ]);
  }
}

function* throughAliases() {
  for (const [[near, far], step] of product(
    [
      ['m', 'z'],
      ['z', 'm'],
    ],
    [
      'gd_rename("p", "new", 0)',
      'gd_rename("p", "new", GD_REN_DANGLE)',
      'gd_delete("p", GD_DEL_FORCE)',
      'gd_rename("NEAR", "new", GD_REN_DANGLE)',
      'gd_delete("NEAR", GD_DEL_FORCE)',
    ],
  )) {
    const edit = step.replace('NEAR', near);
    yield {
      name: `${far} is an alias of the alias ${near}, and ${edit}`,
      spec: 'gd_rename(3) DESCRIPTION',
      steps: [
        format('p STRING s', `/ALIAS ${near} p`, `/ALIAS ${far} ${near}`),
        OPEN_TO_WRITE,
        edit,
        lookTwice(EVERYTHING, ask('alias_target get_string', far)),
      ],
    };
  }
  for (const [name, version, parent] of product(['|x', 'x|', '<', ';x', '&x', '\u0001x'], [9, 10], ['', 'p/']))
    yield {
      name: `the name ${quoted(parent + name)} is refused in Version ${version}`,
      spec: 'gd_add_bit(3) RETURN VALUE',
      refused: true,
      steps: [
        format(`/VERSION ${version}`, 'p STRING s'),
        OPEN_TO_WRITE,
        `gd_add_string(${quoted(parent + name)}, "s", 0)`,
        EVERYTHING,
      ],
    };
  for (const [call, name] of product(
    [
      'gd_add_string("NAME", "s", 0)',
      'gd_add_alias("NAME", "p", 0)',
      'gd_add_spec("NAME STRING s", 0)',
      'gd_rename("p", "NAME", 0)',
    ],
    ['n.|x', 'n.x|', '|n.x', 'n|.x', 'n..x', 'n.m.;'],
  ))
    yield {
      name: `${call.replace('NAME', name)} is refused`,
      spec: 'dirfile-format(5) Field Names',
      refused: true,
      steps: [format('p STRING s'), OPEN_TO_WRITE, call.replace('NAME', name), EVERYTHING],
    };
  for (const name of ['nsPxS', 'ns_PxS', 'nt.PxS', 'ns.QxS', 'ns.PxT', 'PxS', 'ns.PS', 'ns.x'])
    yield {
      name: `the name ${name} is refused below ns.P S`,
      spec: 'gd_add_bit(3) RETURN VALUE',
      refused: true,
      steps: [
        format('/INCLUDE part ns.P S'),
        file('part'),
        OPEN_TO_WRITE,
        `gd_add_string("${name}", "s", 1)`,
        EVERYTHING,
      ],
    };
  const [parents, children] = [
    ['p', 'q', 'r'],
    ['a', 'b', 'c', 'd', 'e', 'long', 'longer'],
  ];
  const lines = parents.map((parent) => [
    `${parent} PHASE INDEX 0`,
    children.map((child) => `${parent}/${child} STRING ${parent}${child}`),
    `/ALIAS ${parent}/other ${parent}/c`,
    `/ALIAS to_${parent} ${parent}`,
  ]);
  for (const [parent, dot] of product(parents, ['', '.']))
    yield {
      name: `the metafields of ${dot}to_${parent}, an alias`,
      spec,
      steps: [
        format(lines),
        OPEN,
        [...children, 'other'].map((child) => ask('get_string', `${dot}to_${parent}/${child}`)),
      ],
    };
  for (const child of ['A', 'f', 'lone', 'longest'])
    yield {
      name: `an alias has no metafield ${child}`,
      spec,
      refused: true,
      steps: [format(lines), OPEN, ask('get_string', `to_q/${child}`)],
    };
  for (const [kind, line] of Object.entries(SCALARS))
    yield {
      name: `a ${kind} is defined below an alias`,
      spec,
      steps: [
        format('p PHASE INDEX 0', '/ALIAS o p'),
        OPEN_TO_WRITE,
        `gd_add_spec(${quoted(`o/x ${line}`)}, 0)`,
        lookTwice(EVERYTHING, valueOf('p/x', line)),
      ],
    };
}

/** A buffer that is a little short shows only at some lengths. */
function* lengths() {
  for (const length of range(16, 9)) {
    const word = (letter) => letter.repeat(length);
    const [name, other, prefix, suffix, space] = ['n', 'o', 'P', 'S', 'm'].map(word);
    const each = (title, steps) => ({ name: `${title} of ${length} letters`, spec, steps });
    yield each('names', [
      format(
        `${name} RAW UINT8 1`,
        `${name}/u CONST UINT8 2`,
        `x LINCOM ${name}.r ${name}/u 0`,
        `/ALIAS ${word('a')} ${name}/u`,
      ),
      data(name, 'UINT8', [3, 7]),
      OPEN_TO_WRITE,
      `gd_madd_string("x", "${name}", "${other}")`,
      `gd_rename("${name}/u", "${other}", GD_REN_UPDB)`,
      `gd_rename("${name}", "${other}", GD_REN_DATA | GD_REN_UPDB)`,
      `gd_alter_encoding(GD_TEXT_ENCODED, 0, 1)`,
      lookTwice(EVERYTHING, read('x'), ask('raw_filename', other), ask('get_string', `x/${name}`)),
      FILES,
    ]);
    const nested = (words) => [
      format(`/INCLUDE ${name}/one ${words}`),
      file(`${name}/one`, '/INCLUDE two', '/INCLUDE in/three Q T', '/INCLUDE four inner.'),
      ['two', 'in/three', 'four'].map((part, at) =>
        file(`${name}/${part}`, `k${at} CONST UINT8 1`, `x${at} PHASE y k${at}`),
      ),
    ];
    const places = range(5).map((at) => [
      `gd_fragment_affixes(${at})`,
      `gd_fragment_namespace(${at}, null)`,
      `gd_fragmentname(${at})`,
    ]);
    yield each('affixes', [
      nested(`${prefix} ${suffix}`),
      OPEN_TO_WRITE,
      'gd_rewrite_fragment(GD_ALL_FRAGMENTS)',
      lookTwice(EVERYTHING, places),
      'gd_desync(GD_DESYNC_PATHCHECK)',
    ]);
    yield each('a namespace', [
      nested(`${space}.`),
      OPEN_TO_WRITE,
      'gd_rewrite_fragment(GD_ALL_FRAGMENTS)',
      lookTwice(EVERYTHING, places),
    ]);
    yield each('new affixes', [
      format('/INCLUDE one A B'),
      file('one', '/INCLUDE two C D'),
      file('two', 'x STRING s'),
      OPEN_TO_WRITE,
      `gd_alter_affixes(2, "${prefix}", "${suffix}")`,
      `gd_include_affix("${name}", 0, "${space}.${prefix}", "${suffix}", GD_CREAT)`,
      `gd_include_ns("${other}", 0, "${space}", GD_CREAT)`,
      lookTwice(EVERYTHING, places),
    ]);
  }
  for (const [prefix, suffix] of ['|', 'a|', '|a', '/', '<'].flatMap((bad) => [
    [quoted(bad), 'null'],
    ['null', quoted(bad)],
  ]))
    yield {
      name: `the affixes ${prefix} and ${suffix} are refused`,
      spec: 'gd_alter_affixes(3) RETURN VALUE',
      refused: true,
      steps: [
        format('/INCLUDE part P S'),
        file('part', 'x STRING s'),
        OPEN_TO_WRITE,
        `gd_alter_affixes(1, ${prefix}, ${suffix})`,
        EVERYTHING,
      ],
    };
}

const RESERVED = [
  'FRAMEOFFSET',
  'INCLUDE',
  'VERSION',
  'ENDIAN',
  'ENCODING',
  'META',
  'PROTECT',
  'REFERENCE',
  'FILEFRAM',
  'ALIAS',
  'ZULU',
  'ALPHA',
];

function* earlyVersions() {
  for (const name of [...RESERVED, 'a b', 'a#b', 'a.b'])
    for (const version of VERSIONS)
      yield {
        name: `whether Version ${version} can have a field ${name}`,
        spec: STANDARDS,
        steps: [format(`${quoted(name)} RAW UINT8 1`), OPEN, `gd_dirfile_standards(${version})`],
      };
  for (const [name, version] of product(['a.b', 'a.r', 'a&b', 'a<b'], [4, 5, 6, 10])) {
    const type = version < 5 ? 'c' : 'UINT8';
    const start = [
      format(`/VERSION ${version}`, `k RAW ${type} 1`),
      open('GD_RDWR | GD_PEDANTIC'),
      `gd_dirfile_standards(${version})`,
    ];
    const each = (title, ...steps) => ({
      name: `${title} ${name} in Version ${version}`,
      spec: STANDARDS,
      steps: [steps, EVERYTHING, BOUNDS, title.startsWith('parsing') ? [] : [REOPEN, EVERYTHING]],
    });
    yield each('adding a field', start, `gd_add_bit(${quoted(name)}, "k", 1, 1, 0)`);
    yield each('adding a use of', start, `gd_add_bit("x", ${quoted(name)}, 1, 1, 0)`, ask('entry', 'x'));
    yield each('renaming to', start, `gd_rename("k", ${quoted(name)}, 0)`);
    yield each(
      'parsing a RAW field',
      format(`/VERSION ${version}`, `${name} RAW ${type} 1`),
      open('GD_RDONLY | GD_PEDANTIC'),
    );
  }
  for (const [version, code] of product([5, 6, 7, 8, 9], ['12', '1e3'])) {
    const start = [
      format('x PHASE INDEX 1', `${code} CONST UINT8 2`),
      OPEN_TO_WRITE,
      `gd_dirfile_standards(${version})`,
    ];
    const members = `field_type: GD_PHASE_ENTRY, in_fields: ["INDEX"], scalar: ["${code}"], scalar_ind: [-1]`;
    for (const [call, step, name] of [
      ['gd_add', `gd_add({field: "y", ${members}})`, 'y'],
      ['gd_alter_entry', `gd_alter_entry("x", {${members}}, 0)`, 'x'],
    ])
      if (version > 5)
        yield {
          name: `${call} with the scalar ${code} in Version ${version}`,
          spec: STANDARDS,
          steps: [start, step, lookTwice(read(name))],
        };
  }
}

function* namesLikeSuffixes() {
  for (const [name, [words, before, after]] of product(
    ['r', 'i', 'a', 'm', 'z'],
    [
      ['P S', 'P', 'S'],
      ['ns.', 'ns.', ''],
      ['', '', ''],
    ],
  )) {
    const dirfile = [
      format(`/INCLUDE part ${words}`),
      file(
        'part',
        '/NAMESPACE sub',
        `${name} PHASE .w 1`,
        `x PHASE ${name} 1`,
        `x/${name} PHASE ${name} 2`,
        `y PHASE x/${name} 1`,
      ),
    ];
    const code = (own) => (words === 'P S' ? `sub.P${own}${after}` : `${before}sub.${own}`);
    yield {
      name: `a field called ${name} below "${words}" is rewritten`,
      spec,
      steps: [
        dirfile,
        OPEN_TO_WRITE,
        'gd_rewrite_fragment(1)',
        'exact("d/part")',
        REOPEN,
        EVERYTHING,
        ['x', 'y'].map((own) => ask('entry', code(own))),
      ],
    };
  }
  for (const code of ['.', '.r', '..r', 'a.', 'a..r', '/', 'a/', '/a'])
    yield {
      name: `the bare code ${code}`,
      spec,
      steps: [format('a PHASE INDEX 1', 'r PHASE INDEX 2'), OPEN, read(code), ask('entry_type', code)],
    };
}

const DIRECTIVE_NAMES = RESERVED.slice(0, 8);

function* slashlessDirectives() {
  for (const [name, line] of product(DIRECTIVE_NAMES.slice(0, 3), [
    ...new Set(Object.values({ ...DERIVED, ...SCALARS, RAW: 'RAW UINT8 1' })),
  ]))
    if (name === 'INCLUDE' || /^(RAW|BIT)/.test(line))
      yield {
        name: `a field called ${name} is ${line}`,
        spec,
        steps: [format(`${name} ${line}`), OPEN, ask('entry_type', name)],
      };
  for (const [line, look] of [
    ['INCLUDE part P', EVERYTHING],
    ['INCLUDE part P S', EVERYTHING],
    ['INCLUDE RAW', EVERYTHING],
    ['META a m STRING s', EVERYTHING],
    ['ENDIAN big arm', 'gd_endianness(0)'],
    ['ALIAS o a', EVERYTHING],
    ['REFERENCE BIT', 'gd_reference(null)'],
  ])
    yield {
      name: `the line ${line} has no slash`,
      spec: 'dirfile-format(5) DIRECTIVES',
      steps: [
        format('a RAW UINT8 1', 'BIT RAW UINT8 1', line),
        file('part', 'x STRING s'),
        file('RAW', 'y STRING s'),
        OPEN,
        look,
      ],
    };
}

function* metaDirectives() {
  for (const step of [
    'gd_madd_spec("x STRING s", "o")',
    'gd_madd_string("o", "x", "s")',
    'gd_add_string("o/x", "s", 0)',
    'gd_add_alias("o/x", "p", 0)',
    'gd_madd_alias("o", "x", "p")',
  ])
    yield {
      name: `${step} names its parent by an alias`,
      spec,
      steps: [format('p PHASE INDEX 0', '/ALIAS o p'), OPEN_TO_WRITE, step, lookTwice(EVERYTHING)],
    };
  for (const [kind, line] of Object.entries({ ...DERIVED, ...SCALARS }))
    yield {
      name: `/META defines ${kind}`,
      spec: 'dirfile-format(5) DIRECTIVES',
      steps: [dirfileFor([line], 'p PHASE INDEX 0', `/META p x ${line}`), OPEN, lookAt('p/x', line)],
    };
  for (const line of ['/META p x SARRAY', '/META p x STRING', '/META p x', '/META p x CARRAY'])
    yield {
      name: `the short line ${line}`,
      spec: 'dirfile-format(5) DIRECTIVES',
      steps: [format('p PHASE INDEX 0', line), `gd_cbopen("$DIR/d", GD_RDONLY, [GD_SYNTAX_IGNORE])`, EVERYTHING],
    };
  for (const [kind, line] of Object.entries(DERIVED))
    yield {
      name: `${kind} goes by an alias of its inputs`,
      spec,
      steps: [
        dirfileFor(
          [line],
          inputsOf(line).map((name) => `/ALIAS to_${name} ${name}`),
          `x ${line.replace(/ ([abcn])\b/g, ' to_$1')}`,
        ),
        OPEN,
        ask('validate spf', 'x'),
        read('x', returnTypeOf(line)),
      ],
    };
}

export default function* cases() {
  yield* suffixedInputs();
  yield* insideAffixes();
  yield* throughAliases();
  yield* lengths();
  yield* earlyVersions();
  yield* namesLikeSuffixes();
  yield* slashlessDirectives();
  yield* metaDirectives();
}
