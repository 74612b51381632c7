// Members of an entry that are wide, zero, complex in one place only, or not in use.
import { dirfileFor, lookAt } from '../entries.mjs';
import { ask, file, format, lookTwice, OPEN, OPEN_TO_WRITE, product, quoted, range, read, REOPEN } from '../steps.mjs';

/** With no look before the close, which would make GetData work the entry out again. */
const edited = (name, from, steps, to, others = []) => ({
  name,
  spec: 'gd_alter_entry(3) DESCRIPTION',
  steps: [dirfileFor([from, to], others, from && `x ${from}`), OPEN_TO_WRITE, steps, REOPEN, lookAt('x', to)],
  outcome: dirfileFor([from, to], others, `x ${to}`),
});

function* wideAndZero() {
  for (const [from, step, to] of [
    ['MPLEX a b 1 2', 'gd_alter_mplex("x", null, null, 70000, 80000)', 'MPLEX a b 70000 80000'],
    ['MPLEX a b 70000 80000', 'gd_alter_mplex("x", null, null, 1, 2)', 'MPLEX a b 1 2'],
    ['MPLEX a b 1 2', 'gd_alter_mplex("x", null, null, 0, 0)', 'MPLEX a b 0 0'],
    ['MPLEX a b 1 2', 'gd_alter_mplex("x", null, null, 3, 7)', 'MPLEX a b 3 7'],
    ['PHASE a 2', 'gd_alter_phase("x", null, 0)', 'PHASE a 0'],
    ['RECIP b 2;3', 'gd_alter_crecip89("x", "a", null)', 'RECIP a 2;3'],
    [
      'WINDOW a b SET 1',
      'gd_alter_window("x", null, null, GD_WINDOP_UNK, {u: 9223372036854775808n})',
      'WINDOW a b SET 9223372036854775808',
    ],
    ['', ['gd_add_crecip("x", "b", [2.0, 0.0], 0)', 'gd_alter_recip("x", "a", 0.0)'], 'RECIP a 2'],
  ])
    yield edited(`${from || 'a new field'} becomes ${to}`, from, step, to);
  yield {
    name: 'a rate of 70,000 is set',
    spec: 'gd_alter_entry(3) DESCRIPTION',
    isValid: true,
    steps: [format('x RAW UINT8 1'), OPEN_TO_WRITE, 'gd_alter_raw("x", GD_NULL, 70000, 0)', lookTwice(ask('spf', 'x'))],
  };
  for (const line of [
    'RAW UINT8 100',
    'RAW UINT8 j',
    'LINCOM a 1 2 b 3 4 c 5 j',
    'PHASE a z',
    'BIT a z 2',
    'RECIP b z',
  ])
    yield {
      name: `${line} outlasts the scalars beside it`,
      spec: 'gd_delete(3) DESCRIPTION',
      steps: [
        dirfileFor([line], 'j CONST UINT8 100', 'z CONST COMPLEX128 2;0', `x ${line}`),
        OPEN_TO_WRITE,
        ['j', 'z'].map((name) => `gd_delete("${name}", GD_DEL_DEREF)`),
        lookTwice(lookAt('x', '')),
      ],
      outcome: dirfileFor([line], `x ${line.replace('j', 100).replace('z', 2)}`),
    };
}

function* oneComplexPart() {
  const pairs = (count, complexAt) => range(count).map((at) => [at + 2, Number(at === complexAt)]);
  const doubles = (list) =>
    `[${list
      .flat()
      .map((part) => `${part}.0`)
      .join(', ')}]`;
  const words = (list) => list.map(([real, imaginary]) => (imaginary ? `${real};${imaginary}` : real));
  for (const at of range(4)) {
    const all = pairs(4, at);
    const [m0, m1, b0, b1] = words(all);
    yield edited(
      `a LINCOM is added whose parameter ${at + 1} alone is complex`,
      '',
      `gd_add_clincom("x", 2, ["a", "b"], ${doubles(all.slice(0, 2))}, ${doubles(all.slice(2))}, 0)`,
      `LINCOM a ${m0} ${b0} b ${m1} ${b1}`,
    );
    yield edited(
      `a POLYNOM is added whose parameter ${at + 1} alone is complex`,
      '',
      `gd_add_cpolynom("x", 3, "a", ${doubles(all)}, 0)`,
      `POLYNOM a ${words(all).join(' ')}`,
    );
  }
  for (const [call, parent, type] of product(['constants', 'carrays'], ['', 'p/'], ['FLOAT64', 'INT16']))
    yield {
      name: `gd_${parent && 'm'}${call} gives the real parts as ${type}`,
      spec: `gd_${call}(3) DESCRIPTION`,
      steps: [
        format('p STRING s', `${parent}j CONST COMPLEX128 -3;4`, `${parent}k CARRAY COMPLEX64 5;6 -7;8`),
        OPEN,
        `gd_${parent && 'm'}${call}(${parent && '"p", '}GD_${type})`,
      ],
    };
}

function* threeTerms() {
  const K = 'k CARRAY UINT8 2 3 4 5 6 7';
  const named = 'LINCOM a k<0> k<3> b k<1> k<4> c k<2> k<5>';
  for (const call of ['lincom', 'clincom']) {
    const list = call === 'lincom' ? '[7.0, 8.0, 9.0]' : '[7.0, 0.0, 8.0, 0.0, 9.0, 0.0]';
    yield edited(
      `gd_alter_${call} keeps three named scales`,
      named,
      `gd_alter_${call}("x", 0, null, null, ${list})`,
      'LINCOM a k<0> 7 b k<1> 8 c k<2> 9',
      K,
    );
    yield edited(
      `gd_alter_${call} keeps three named offsets`,
      named,
      `gd_alter_${call}("x", 0, null, ${list}, null)`,
      'LINCOM a 7 k<3> b 8 k<4> c 9 k<5>',
      K,
    );
  }
  yield {
    name: 'a LINCOM of three inputs with suffixes is flushed',
    spec: 'gd_flush(3) DESCRIPTION',
    steps: [dirfileFor(['a b c'], 'x LINCOM a.r 1 0 b.m 1 0 c.r 1 0'), OPEN, ask('flush', 'x'), read('x')],
  };
}

/** The spare places hold codes that the fragment's prefix would forbid. */
function* spareMembers() {
  const KINDS = {
    LINCOM: [1, [0, 3], 'n_fields: 1, m: [2.0], b: [3.0]'],
    POLYNOM: [1, [0, 1], 'poly_ord: 1, a: [2.0, 3.0]'],
    PHASE: [1, [0], 'shift: 1'],
    RECIP: [1, [0], 'dividend: 2.0'],
    BIT: [1, [0, 1], 'bitnum: 1, numbits: 2'],
    MULTIPLY: [2, [], 'flags: 0'],
    WINDOW: [2, [0], 'windop: GD_WINDOP_GT, threshold: {r: 1.0}'],
    MPLEX: [2, [0, 1], 'count_val: 1, period: 2'],
  };
  for (const [kind, [inputs, used, numbers]] of Object.entries(KINDS)) {
    const codes = quoted(range(3).map((at) => (at < inputs ? 'Pv' : 'spare')));
    const names = quoted(range(6).map((at) => (used.includes(at) ? null : 'spare')));
    const members = `field_type: GD_${kind}_ENTRY, ${numbers}, in_fields: ${codes}, scalar: ${names}`;
    yield {
      name: `the members that a ${kind} does not use are ignored`,
      spec: 'gd_add(3) DESCRIPTION',
      isValid: true,
      steps: [
        format('/INCLUDE part P'),
        file('part', 'v RAW UINT8 1'),
        OPEN_TO_WRITE,
        `gd_add({field: "Px", fragment_index: 1, ${members}})`,
        `gd_alter_entry("Px", {${members}}, 0)`,
        lookTwice(ask('entry', 'Px')),
      ],
    };
  }
}

function* namesOfScalars() {
  yield {
    name: 'a scalar is named in Version 7',
    spec: 'gd_alter_entry(3) DESCRIPTION',
    isValid: true,
    steps: [
      format('/VERSION 7', 'j CONST UINT8 2', 'x PHASE INDEX 1'),
      OPEN_TO_WRITE,
      'gd_alter_entry("x", {field_type: GD_PHASE_ENTRY, shift: 1, scalar: ["j"], scalar_ind: [-1]}, 0)',
      lookTwice(lookAt('x', '')),
    ],
  };
  yield edited(
    'a scalar called 1 is not written as the number',
    'PHASE a 2',
    'gd_alter_entry("x", {field_type: GD_PHASE_ENTRY, shift: 2, scalar: ["1"], scalar_ind: [-1]}, 0)',
    'PHASE a 1<0>',
    '1 CONST UINT8 3',
  );
  yield edited(
    'a named rate becomes the same number',
    'RAW UINT8 j',
    [ask('spf', 'x'), 'gd_alter_raw("x", GD_NULL, 2, 0)'],
    'RAW UINT8 2',
    'j CONST UINT8 2',
  );
}

export default function* cases() {
  yield* wideAndZero();
  yield* oneComplexPart();
  yield* threeTerms();
  yield* spareMembers();
  yield* namesOfScalars();
}
