// Names that are reached by a way round: aliases of aliases, and affixes within affixes.
import { EVERYTHING } from '../editing-fields/renaming.mjs';
import { ask, file, format, lookTwice, OPEN, OPEN_TO_WRITE, product, range, read, REOPEN } from '../steps.mjs';

function* aliases() {
  const spec = 'dirfile-format(5) DIRECTIVES';
  for (const [order, chain] of Object.entries({
    'before it': ['/ALIAS A b', '/ALIAS b long', '/ALIAS c A'],
    'after it': ['/ALIAS c y', '/ALIAS y z', '/ALIAS z long'],
  })) {
    const lines = ['long STRING s', 'long/m CONST UINT8 7', chain];
    for (const others of [[], ['/ALIAS long/n long/o', '/ALIAS long/o long/m'], ['long!m STRING t', 'long_m STRING u']])
      yield {
        name: `a metafield is found through aliases of aliases that sort ${order}, beside ${others[0] ?? 'no other'}`,
        spec,
        isValid: true,
        steps: [format(lines, others), OPEN, `gd_get_constant("c/${/ALIAS/.test(others) ? 'n' : 'm'}", GD_UINT8)`],
      };
    yield {
      name: `a metafield is added through aliases of aliases that sort ${order}`,
      spec,
      steps: [format(lines), OPEN_TO_WRITE, 'gd_add_string("c/new", "s", 0)', REOPEN, EVERYTHING],
      outcome: format(lines, 'long/new STRING s'),
    };
  }
  for (const name of ['o', 'oo', 'p/o'])
    yield {
      name: `the alias ${name} of a scalar is renamed, with the field that uses it`,
      spec: 'gd_rename(3) DESCRIPTION',
      steps: [
        format('k CONST UINT8 2', 'p STRING s', '/ALIAS o k', '/ALIAS oo o', '/ALIAS p/o oo', `x PHASE INDEX ${name}`),
        OPEN_TO_WRITE,
        `gd_rename("${name}", "n", GD_REN_UPDB)`,
        lookTwice(ask('entry', 'x'), read('x')),
      ],
    };
  for (const step of [
    'gd_add_alias("n.o", "p", 0)',
    'gd_add_alias("n.m.o", "p", 0)',
    'gd_madd_alias("p", "n.o", "p")',
    'gd_madd_string("p", "n.o", "s")',
    'gd_madd_alias("p", "o", "p")',
    'gd_add_alias("p/o", "p", 0)',
  ])
    yield {
      name: `${step} in Version 10`,
      spec: 'gd_add_alias(3) DESCRIPTION',
      steps: [
        format('/VERSION 10', 'p STRING s', 'p/m STRING t'),
        OPEN_TO_WRITE,
        ask('mfield_list', 'p'),
        step,
        ask('mfield_list', 'p'),
        EVERYTHING,
      ],
    };
}

function* affixes() {
  // GetData leaves inputs as they were when affixes change, so these fields have none.
  const part = file(
    'two',
    ['x', 'x/mm', 'sub.y', 'sub.y/r', 'long'].map((name) => `${name} STRING s`),
  );
  const dirfile = (outer, inner) => [format(`/INCLUDE one ${outer}`), file('one', `/INCLUDE two ${inner}`), part];
  for (const [outer, [from, step, to]] of product(
    ['', 'out.', 'OO UUU'],
    [
      ['ns.PP SSS', 'gd_alter_affixes(2, "Q", null)', 'ns.Q SSS'],
      ['ns.PP SSS', 'gd_alter_affixes(2, null, "T")', 'ns.PP T'],
      ['ns.PP SSS', 'gd_alter_affixes(2, "", "")', 'ns.'],
      ['ns.PP SSS', 'gd_alter_affixes(2, "other.Q", "T")', 'other.Q T'],
      ['ns.PP SSS', 'gd_alter_affixes(2, ".Q", null)', 'Q SSS'],
      ['ns.PP SSS', 'gd_fragment_namespace(2, "other")', 'other.PP SSS'],
      ['ns.PP SSS', 'gd_fragment_namespace(2, "")', 'PP SSS'],
      ['ns.', 'gd_fragment_namespace(2, "ns")', 'ns.'],
      ['ns.', 'gd_fragment_namespace(2, "n")', 'n.'],
      ['', 'gd_fragment_namespace(2, "ns")', 'ns.'],
    ],
  ))
    // Below a suffix, GetData crashes unless the edit gives one too.
    if (!outer.endsWith('UUU') || !/namespace|null\)/.test(step))
      yield {
        name: `${step} on an include with ${from || 'no affix'}, below one with ${outer || 'no affix'}`,
        spec: 'gd_alter_affixes(3) DESCRIPTION',
        steps: [dirfile(outer, from), OPEN_TO_WRITE, step, EVERYTHING],
        outcome: dirfile(outer, to),
      };
  for (const [line, flags] of product(
    ['PHASE a 1', 'PHASE INDEX a', 'LINCOM INDEX a 1', 'MULTIPLY INDEX a', 'BIT INDEX a', 'MPLEX INDEX INDEX 1 a'],
    ['GD_REN_UPDB', 'GD_REN_UPDB | GD_REN_FORCE'],
  ))
    yield {
      name: `a rename with ${flags} would put a name out of reach of ${line}`,
      spec: 'gd_rename(3) DESCRIPTION',
      steps: [
        format(
          `Pa ${line.startsWith('PHASE a') || /MULT/.test(line) ? 'PHASE INDEX 0' : 'CONST UINT8 1'}`,
          '/INCLUDE part P',
        ),
        file('part', `x ${line}`),
        OPEN_TO_WRITE,
        `gd_rename("Pa", "b", ${flags})`,
        EVERYTHING,
        ask('entry', 'Px'),
      ],
    };
  const clash = (name, step, ...files) => ({
    name,
    spec: 'gd_alter_affixes(3) RETURN VALUE',
    refused: true,
    steps: [files, OPEN_TO_WRITE, step, EVERYTHING],
  });
  yield clash(
    'a prefix would give a field the name of another',
    'gd_alter_affixes(1, "QQ", null)',
    format('ns.QQxS STRING s', '/INCLUDE part ns.P S'),
    file('part', 'x STRING t'),
  );
  for (const [step, taken] of [
    ['gd_fragment_namespace(2, "other")', 'out.other.x'],
    ['gd_alter_affixes(2, null, "SS")', 'out.ns.xSS'],
  ])
    yield clash(
      `${step} would give a field the name ${taken}, which is taken`,
      step,
      format(`${taken} STRING s`, '/INCLUDE one out.'),
      file('one', '/INCLUDE two ns.'),
      file('two', 'x STRING t'),
    );
  yield clash(
    'a prefix below a prefix would give a field the name of another',
    'gd_alter_affixes(2, "QQ", "S")',
    format('n.OOQQxSUU STRING s', '/INCLUDE one n.OO UU'),
    file('one', '/INCLUDE two P T'),
    file('two', 'x STRING t'),
  );
  for (const step of ['gd_alter_affixes(1, "P", "S")', 'gd_uninclude(1, 0)']) {
    const branches = range(3).map((at) => `branch${at}`);
    const leavesOf = (branch) => range(3).map((at) => `${branch}_${at}`);
    yield {
      name: `${step} reaches a tree of twelve fragments`,
      spec: `${step.split('(')[0]}(3) DESCRIPTION`,
      isValid: true,
      steps: [
        format('/INCLUDE trunk', 'x STRING s'),
        file(
          'trunk',
          branches.map((name) => `/INCLUDE ${name}`),
        ),
        branches.map((branch) => [
          file(
            branch,
            leavesOf(branch).map((name) => `/INCLUDE ${name}`),
          ),
          leavesOf(branch).map((name) => file(name, `${name} STRING s`)),
        ]),
        OPEN_TO_WRITE,
        step,
        EVERYTHING,
      ],
    };
  }
  for (const space of ['..n', 'n..m', 'n..'])
    for (const [how, steps] of Object.entries({
      'in a directive': [format(`/NAMESPACE ${space}`, 'x STRING s'), OPEN],
      'to a fragment': [format('/INCLUDE part'), OPEN_TO_WRITE, `gd_fragment_namespace(1, "${space}")`],
    }))
      yield {
        name: `the namespace ${space} is given ${how}`,
        spec: 'dirfile-format(5) Namespaces',
        steps: [file('part', 'x STRING s'), steps, EVERYTHING],
      };
}

export default function* cases() {
  yield* aliases();
  yield* affixes();
}
