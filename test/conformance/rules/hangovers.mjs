// An edit just after an unrelated call. Nothing that the first left in memory may end up in the entry.
import { dirfileFor, VECTORS } from './entries.mjs';
import { ask, OPEN_TO_WRITE, quoted, read } from './steps.mjs';

const EARLIER = [
  read('absent'),
  ask('tell', 'a'),
  `gd_strtok(${quoted('?'.repeat(600))})`,
  `gd_add_spec(${quoted(`${'?'.repeat(60)} BAD`)}, 0)`,
  'gd_match_entries("^.?[g-o]+$", GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, GD_REGEX_EXTENDED)',
  'gd_rewrite_fragment(0)',
];

const afterEach = (name, start, edit, code) => ({
  name: `${name} hides nothing, whatever call came before`,
  spec: 'gd_hidden(3) DESCRIPTION',
  steps: [start, OPEN_TO_WRITE, EARLIER.map((step, at) => [step, edit(at), ask('hidden', code(at))])],
});

const additions = (label, functions, start, args) => [
  afterEach(
    `gd_add_${label}`,
    start,
    (at) => `gd_add_${functions}("x${at}", ${args}, 0)`,
    (at) => `x${at}`,
  ),
  functions === 'raw'
    ? []
    : afterEach(
        `gd_madd_${label}`,
        start,
        (at) => `gd_madd_${functions}("p", "x${at}", ${args})`,
        (at) => `p/x${at}`,
      ),
];

const alteration = (label, functions, start, args) =>
  afterEach(
    `gd_alter_${label}`,
    start,
    (at) => `gd_alter_${functions}("x", ${args(at)})`,
    () => 'x',
  );

export default function* cases() {
  for (const { label, functions, parts, line, afterAltering } of VECTORS) {
    if (label !== functions) continue;
    const choices = [0, 1].map((which) => parts.map((part) => part[which]));
    const start = dirfileFor(['a'], 'p STRING s', `x ${line(...choices[1])}`);
    yield* additions(label, functions, start, choices[0].join(', ')).flat();
    yield alteration(label, functions, start, (at) => [...choices[at % 2], ...afterAltering].join(', '));
  }
  const OTHERS = {
    raw: ['RAW INT8 1', 'GD_UINT8, 1', (at) => `GD_UINT8, ${at + 2}, 0`],
    const: ['CONST INT8 1', 'GD_UINT8, GD_UINT8, UINT8[1]', (at) => (at % 2 ? 'GD_INT8' : 'GD_INT16')],
    carray: ['CARRAY INT8 1', 'GD_UINT8, 1, GD_UINT8, UINT8[1]', (at) => `GD_INT8, ${at + 2}`],
    sarray: ['SARRAY s', '1, ["s"]', (at) => `${at + 2}`],
  };
  for (const [kind, [line, added, altered]] of Object.entries(OTHERS)) {
    const start = dirfileFor(['a'], 'p STRING s', `x ${line}`);
    yield* additions(kind, kind, start, added).flat();
    yield alteration(kind, kind, start, altered);
  }
}
