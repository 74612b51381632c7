// Names of 16 lengths within other names: below a namespace or an affix, behind a link, and in a dirfile's own path.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import { forEach } from './sizes.mjs';
import { file, format, open, OPEN, OPEN_TO_WRITE, quoted } from '../steps.mjs';

const OUTER = 'a_long_outer_part';

function* nested() {
  const AFFIXES = {
    namespaces: (name) => [`${name}.`, null],
    prefixes: (name) => [name, null],
    suffixes: (name) => [null, name],
  };
  for (const [what, affixes] of Object.entries(AFFIXES)) {
    const words = (name) => affixes(name).map((affix) => affix ?? '""');
    const dirfile = (inner) => [
      format(`/INCLUDE outer ${words(OUTER).join(' ')}`),
      file(
        'outer',
        forEach((name, at) => [`/INCLUDE part${at}`, ...inner(name)].join(' ')),
      ),
      forEach((_, at) => file(`part${at}`, `x${at} STRING s`)),
    ];
    yield {
      name: `fragments take ${what} of 16 lengths within those of their parent`,
      spec: 'gd_alter_affixes(3) DESCRIPTION',
      steps: [
        [dirfile(() => []), OPEN_TO_WRITE],
        forEach((name, at) => `gd_alter_affixes(${at + 2}, ${affixes(name).map(quoted).join(', ')})`),
        'gd_field_list()',
      ],
      outcome: dirfile(words),
    };
  }
  for (const [what, lines] of Object.entries({
    'namespaces that end in a dot': (name) => [`/NAMESPACE ${name}.`, 'x PHASE INDEX 1'],
    'metafields of INDEX in a namespace': (name) => ['/NAMESPACE n', `x${name} PHASE INDEX/${name} 1`],
    'parents of aliases': (name) => [`${name} STRING s`, `/ALIAS ${name}/m ${name}`],
  }))
    yield {
      name: `${what} have names of 16 lengths`,
      spec: 'dirfile-format(5) Field Codes',
      steps: [format(forEach(lines)), OPEN, EVERYTHING, 'gd_close()'],
    };
  for (const [call, step] of Object.entries({
    gd_add_alias: (name) => `gd_add_alias("${name}/m", "${name}", 0)`,
    gd_madd_alias: (name) => `gd_madd_alias("${name}", "m", "${name}")`,
  }))
    yield {
      name: `${call} takes parents of 16 lengths, and its entries are deleted again`,
      spec: 'dirfile-format(5) Field Names',
      isValid: true,
      steps: [
        [format(forEach((name) => `${name} STRING s`)), OPEN_TO_WRITE],
        [forEach(step), EVERYTHING, forEach((name) => `gd_delete("${name}/m", 0)`), 'gd_nfields()'],
      ],
    };
}

function* paths() {
  const USES = {
    'checked by its path': [OPEN, 'gd_desync(GD_DESYNC_PATHCHECK)'],
    truncated: [open('GD_RDWR | GD_TRUNC'), 'gd_nfields()'],
  };
  for (const [use, steps] of Object.entries(USES))
    yield {
      name: `a dirfile is ${use} under names of 16 lengths`,
      spec: 'gd_open(3) DESCRIPTION',
      steps: forEach((name) => [
        `write("${name}/format", "")`,
        steps.map((step) => step.replace('$DIR/d', `$DIR/${name}`)),
        'gd_close()',
      ]),
    };
  yield {
    name: 'fragments lie behind links to folders of 16 lengths',
    spec: 'dirfile-format(5) DIRECTIVES',
    steps: [
      format(forEach((_, at) => `/INCLUDE link${at}/part`)),
      forEach((name, at) => [file(`${name}/part`), `link("d/link${at}", "${name}")`]),
      [OPEN, forEach((_, at) => `gd_fragmentname(${at + 1})`), 'gd_close()'],
    ],
  };
  yield {
    name: 'tables are missing below missing folders of 16 lengths',
    spec: 'gd_getdata(3) RETURN VALUE',
    refused: true,
    steps: [
      format(forEach((name) => `${name} LINTERP INDEX absent/${name}/table`)),
      [OPEN, forEach((name) => `gd_getdata("${name}", 0, 0, 0, 1, GD_UINT8)`), 'gd_close()'],
    ],
  };
}

export default function* cases() {
  yield* nested();
  yield* paths();
}
