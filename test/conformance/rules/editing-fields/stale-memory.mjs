// An edit just after an unrelated call. Nothing that the first left in memory may end up in the entry.
import { dirfileFor, VECTORS } from '../entries.mjs';
import { ask, OPEN_TO_WRITE, quoted, read } from '../steps.mjs';

const EARLIER = [
  read('absent'),
  ask('tell', 'a'),
  `gd_strtok(${quoted('?'.repeat(600))})`,
  `gd_add_spec(${quoted(`${'?'.repeat(60)} BAD`)}, 0)`,
  'gd_match_entries("^.?[g-o]+$", GD_ALL_FRAGMENTS, GD_ALL_ENTRIES, GD_REGEX_EXTENDED)',
  'gd_rewrite_fragment(0)',
];

/** `edit` gives the arguments to use after each earlier call, and the field that it makes or changes. */
const afterEach = (call, start, edit) => ({
  name: `${call} hides nothing, whatever call came before`,
  spec: 'gd_hidden(3) DESCRIPTION',
  steps: [
    start,
    OPEN_TO_WRITE,
    EARLIER.map((earlier, at) => {
      const [args, field] = edit(at);
      return [earlier, `${call}(${args})`, ask('hidden', field)];
    }),
  ],
});

function* edits(kind, line, added, altered) {
  const start = dirfileFor(['a'], 'p STRING s', `x ${line}`);
  yield afterEach(`gd_add_${kind}`, start, (at) => [`"x${at}", ${added}, 0`, `x${at}`]);
  if (kind !== 'raw') yield afterEach(`gd_madd_${kind}`, start, (at) => [`"p", "x${at}", ${added}`, `p/x${at}`]);
  yield afterEach(`gd_alter_${kind}`, start, (at) => [`"x", ${altered(at)}`, 'x']);
}

export default function* cases() {
  for (const { label, functions, parts, line, afterAltering } of VECTORS) {
    if (label !== functions) continue;
    const choices = [0, 1].map((which) => parts.map((part) => part[which]));
    const altered = (at) => [...choices[at % 2], ...afterAltering].join(', ');
    yield* edits(functions, line(...choices[1]), choices[0].join(', '), altered);
  }
  yield* edits('raw', 'RAW INT8 1', 'GD_UINT8, 1', (at) => `GD_UINT8, ${at + 2}, 0`);
  yield* edits('const', 'CONST INT8 1', 'GD_UINT8, GD_UINT8, UINT8[1]', (at) => (at % 2 ? 'GD_INT8' : 'GD_INT16'));
  yield* edits('carray', 'CARRAY INT8 1', 'GD_UINT8, 1, GD_UINT8, UINT8[1]', (at) => `GD_INT8, ${at + 2}`);
  yield* edits('sarray', 'SARRAY s', '1, ["s"]', (at) => `${at + 2}`);
}
