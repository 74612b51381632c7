// Every part of a field code, through each call that checks, changes or writes one.
import { VECTORS } from '../entries.mjs';
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import {
  ask,
  data,
  file,
  FILES,
  format,
  lookTwice,
  OPEN,
  OPEN_TO_WRITE,
  product,
  range,
  read,
  REOPEN,
} from '../steps.mjs';

const INPUT = /"([abcn]|list|words)"/g;

function* inputsOutside() {
  for (const { label, functions, parts, line, afterAltering } of VECTORS.filter(
    (kind) => !/with (GT|SET|GE)/.test(kind.label),
  )) {
    const first = parts.map(([value]) => value);
    const inputs = first.join(', ').match(INPUT);
    const start = [format('/INCLUDE part P'), file('part', `x ${line(...first)}`), OPEN_TO_WRITE];
    for (const stray of inputs) {
      const args = first.map((text) => text.replace(INPUT, (code, name) => (code === stray ? code : `"P${name}"`)));
      for (const step of [
        `gd_add_${functions}("Py", ${args.join(', ')}, 1)`,
        `gd_alter_${functions}("Px", ${[...args, ...afterAltering].join(', ')})`,
      ])
        yield {
          name: `${step.split('_', 2).join('_')}_${label} refuses ${stray}, which lacks the prefix`,
          spec: 'gd_add_bit(3) RETURN VALUE',
          refused: true,
          steps: [start, step, EVERYTHING, ask('entry', 'Px')],
        };
    }
  }
  for (const [members, names] of product(
    ['field_type: GD_BIT_ENTRY, numbits: 1', 'field_type: GD_POLYNOM_ENTRY, poly_ord: 1, a: [1.0, 2.0]'],
    ['"k", "Pk"', '"Pk", "k"'],
  )) {
    const entry = `{field: "Py", fragment_index: 1, in_fields: ["Pa"], ${members}, scalar: [${names}], scalar_ind: [-1, -1]}`;
    const kind = /GD_(\w+)_ENTRY/.exec(members)[1];
    for (const step of [`gd_add(${entry})`, `gd_alter_entry("Px", ${entry}, 0)`])
      yield {
        name: `${step.split('(')[0]} refuses a ${kind} whose scalars are ${names}`,
        spec: 'gd_add(3) RETURN VALUE',
        refused: true,
        steps: [format('/INCLUDE part P'), file('part', `x ${kind} a 1 2`), OPEN_TO_WRITE, step, EVERYTHING],
      };
  }
}

const OUTER = ['', 'out.', 'OO SSS', 'out.OO SSS'];
const INNER = ['', 'inner.', 'I TT', 'inner.I TT'];
const FIELDS = [
  '/ENCODING none',
  'b RAW UINT8 1',
  'x PHASE b 1',
  'x/meta PHASE x.m 2',
  'sub.long PHASE x/meta.r 3',
  'u PHASE sub.long 4',
];
const nested = (outer, inner, lines = FIELDS) => [
  format(`/INCLUDE one ${outer}`),
  file('one', `/INCLUDE two ${inner}`),
  file('two', lines),
  data('b', 'UINT8', range(16)),
];

/** The code of `name`, which may have a namespace, below both includes. */
function codeOf(name, ...includes) {
  const [, space = '', stem, meta] = /^(.*\.)?(\w+)(.*)$/.exec(name);
  const parts = includes.map((words) => /^(.*\.)?(\w*) ?(\w*)$/.exec(words).slice(1));
  const [spaces, prefixes, suffixes] = [0, 1, 2].map((at) => parts.map((part) => part[at] ?? ''));
  return [...spaces, space, ...prefixes, stem, ...suffixes.toReversed(), meta].join('');
}

function* changedAffixes() {
  for (const [outer, inner] of product(OUTER, INNER)) {
    const below = `below "${outer}" and "${inner}"`;
    const [, space = '', prefix, suffix] = /^(.*\.)?(\w*) ?(\w*)$/.exec(inner);
    for (const [step, words] of [
      ['gd_alter_affixes(2, "NEWER", null)', `${space}NEWER ${suffix}`],
      ['gd_alter_affixes(2, null, "LATER")', `${space}${prefix} LATER`],
      ['gd_alter_affixes(2, "far.N", "L")', 'far.N L'],
      ['gd_alter_affixes(2, ".N", "")', 'N'],
      ['gd_fragment_namespace(2, "elsewhere")', `elsewhere.${prefix} ${suffix}`],
      ['gd_fragment_namespace(2, "")', `${prefix} ${suffix}`],
    ]) {
      // GetData crashes if it has to keep a suffix that it inherits.
      if (outer.includes('SSS') && /NEWER|namespace/.test(step)) continue;
      const spec = `${step.split('(')[0]}(3) DESCRIPTION`;
      const start = [nested(outer, inner), OPEN_TO_WRITE, step];
      const entries = ['u', 'sub.long', 'x/meta'].map((name) => ask('entry', codeOf(name, outer, words.trimEnd())));
      yield {
        name: `${step} ${below}`,
        spec,
        steps: [start, EVERYTHING, entries, 'gd_fragment_affixes(2)', 'gd_fragment_namespace(2, null)', 'gd_discard()'],
        outcome: nested(outer, words.replace(/^ (?=\w)/, '"" ')),
      };
    }
    const code = (name) => codeOf(name, outer, inner);
    yield {
      name: `fields of one letter are rewritten ${below}`,
      spec: 'gd_rewrite_fragment(3) DESCRIPTION',
      isValid: true,
      steps: [
        nested(outer, inner, [...FIELDS, 'x/m PHASE b 5', 'i PHASE x/m 6', 'v MULTIPLY i x/m.m']),
        OPEN_TO_WRITE,
        'gd_rewrite_fragment(2)',
        REOPEN,
        EVERYTHING,
        ['u', 'v'].map((name) => read(code(name))),
      ],
    };
    for (const step of [
      `gd_add_phase("${code('new.y')}", "${code('x')}", 1, 2)`,
      `gd_add_alias("${code('new.y')}", "${code('x')}", 2)`,
      `gd_add_raw("${code('new.y')}", GD_UINT8, 1, 2)`,
      `gd_rename("${code('x')}", "${code('new.y')}", GD_REN_UPDB)`,
      `gd_rename("${code('x/meta')}", "other", GD_REN_UPDB)`,
      `gd_move("${code('u')}", 1, GD_REN_UPDB)`,
    ])
      yield {
        name: `${step} ${below}`,
        spec: `${step.includes('add') ? 'gd_add_bit' : step.split('(')[0]}(3) DESCRIPTION`,
        isValid: true,
        steps: [
          nested(outer, inner),
          OPEN_TO_WRITE,
          step,
          lookTwice(
            EVERYTHING,
            read(code('sub.long')),
            step.includes('new.') ? ask('fragment_index', code('new.y')) : [],
          ),
          FILES,
        ],
      };
  }
}

function* spellings() {
  for (const [line, inside] of [
    ['/INCLUDE part .ns.', ''],
    ['/INCLUDE part .ns.P S', ''],
    ['/INCLUDE part .P', ''],
    ['/INCLUDE part a.', '/NAMESPACE b.'],
    ['/INCLUDE part a.b', '/NAMESPACE .cc.dd.'],
  ])
    yield {
      name: `the names below ${line} ${inside}`.trim(),
      spec: 'dirfile-format(5) Namespaces',
      steps: [
        format('/NAMESPACE here', line, 'after STRING s'),
        file('part', inside, 'x PHASE z.r 1', '.y PHASE .w 2', 'z PHASE .y 3'),
        OPEN,
        EVERYTHING,
        'gd_fragment_affixes(1)',
        'gd_fragment_namespace(1, null)',
      ],
    };
  for (const [kind, user, meta] of [
    ['INDIR', 'INDIR INDEX p/m', 'CARRAY UINT8 5 6'],
    ['SINDIR', 'SINDIR INDEX p/m', 'SARRAY a b'],
    ['LINCOM', 'LINCOM INDEX p/m 0', 'CONST UINT8 3'],
    ['MULTIPLY', 'MULTIPLY INDEX p/m', 'PHASE INDEX 1'],
  ])
    for (const lines of [[`p/m ${meta}`], [`t ${meta}`, '/ALIAS p/m t']])
      yield {
        name: `${kind} follows a metafield${lines[1] ? ' alias' : ''} that is renamed`,
        spec: 'gd_rename(3) DESCRIPTION',
        steps: [
          format('p STRING s', lines, `u ${user}`),
          OPEN_TO_WRITE,
          'gd_rename("p/m", "new", GD_REN_UPDB)',
          lookTwice(ask('entry validate', 'u')),
        ],
      };
  for (const flags of ['0', 'GD_REN_DATA'])
    yield {
      name: `a RAW field that was read is renamed with ${flags}, and names its file`,
      spec: 'gd_rename(3) DESCRIPTION',
      steps: [
        format('x RAW UINT8 1'),
        data('x', 'UINT8', [1]),
        OPEN_TO_WRITE,
        read('x'),
        `gd_rename("x", "y", ${flags})`,
        lookTwice(ask('raw_filename', 'y')),
      ],
    };
}

/** What follows the name, or looks as if it did, must come through a change of namespace. */
function* endings() {
  const included = (space, line) => [format(`/INCLUDE part ${space}.`), file('part', line, 'b PHASE INDEX 1')];
  for (const [line, name] of [
    ['sub.r STRING s', 'sub.r'],
    ['x PHASE b.m 1', 'x'],
  ])
    yield {
      name: `the line ${line} is given another namespace`,
      spec: 'gd_fragment_namespace(3) DESCRIPTION',
      steps: [
        [included('old', line), OPEN_TO_WRITE, 'gd_fragment_namespace(1, "newer")'],
        [EVERYTHING, ask('entry', `newer.${name}`), 'gd_discard()'],
      ],
      outcome: included('newer', line),
    };
}

export default function* cases() {
  yield* endings();
  yield* inputsOutside();
  yield* changedAffixes();
  yield* spellings();
}
