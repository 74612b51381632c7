// Many entries of one kind, and reads that fill a block of memory to its last byte.
import { ask, cycled, data, format, OPEN, OPEN_TO_WRITE, product, put, range, read, REOPEN } from '../steps.mjs';
import { withField } from '../vectors.mjs';

const COUNT = 70;

function* lists() {
  const KINDS = { 'STRING s': 'strings', 'SARRAY w': 'sarrays', 'PHASE INDEX 0': 'vector_list' };
  for (const [[line, call], parent] of product(Object.entries(KINDS), ['', 'p/']))
    yield {
      name: `gd_${parent && 'm'}${call} lists ${COUNT} entries`,
      spec: 'gd_entry_list(3) DESCRIPTION',
      steps: [
        format(
          'p CONST UINT8 1',
          range(COUNT).map((at) => `${parent}f${at} ${line}`),
        ),
        OPEN,
        `gd_${parent && 'm'}${call}(${parent && '"p"'})`,
        'gd_close()',
      ],
    };
  yield {
    name: 'a dirfile is closed after its hidden RAW fields are listed',
    spec: 'gd_entry_list(3) DESCRIPTION',
    steps: [
      format('a RAW UINT8 1', 'k STRING s'),
      OPEN,
      'gd_entry_list(null, GD_RAW_ENTRY, GD_ENTRIES_HIDDEN)',
      'gd_field_list()',
      'gd_strings()',
      'gd_constants(GD_UINT8)',
      'gd_close()',
    ],
  };
  yield {
    name: 'a SARRAY is refused as a duplicate',
    spec: 'gd_add_bit(3) RETURN VALUE',
    refused: true,
    steps: [
      format('x STRING s', 'x/m STRING s'),
      OPEN_TO_WRITE,
      'gd_add_sarray("x", 3, ["a", "b", "c"], 0)',
      'gd_madd_sarray("x", "m", 3, ["a", "b", "c"])',
      ask('get_string', 'x'),
    ],
  };
}

/** An allocator leaves no slack after 24 bytes. */
function* fullBlocks() {
  yield {
    name: '12 big-endian INT16 samples are written and read',
    spec: 'gd_putdata(3) DESCRIPTION',
    steps: [
      format('/ENCODING none', '/ENDIAN big', 'a RAW INT16 1'),
      OPEN_TO_WRITE,
      put('a', 'INT16', 0, range(12, 1)),
      REOPEN,
      read('a', 'INT16', 0, 12),
    ],
  };
  for (const [type, count] of product(['UINT8', 'INT32'], [6, 24]))
    yield {
      name: `${count} big-endian ${type} samples are written to flac, and read`,
      spec: 'dirfile-encoding(5) DESCRIPTION',
      steps: [
        format('/ENCODING flac', '/ENDIAN big', `a RAW ${type} 1`),
        OPEN_TO_WRITE,
        put('a', type, 0, range(count, 1)),
        REOPEN,
        read('a', type, 0, count),
        'gd_close()',
      ],
    };
  for (const count of [3, 4, 5])
    yield {
      name: `a SINDIR looks just past the end of ${count} words`,
      spec: 'dirfile-format(5) Field Types',
      steps: [
        format('n RAW UINT8 1', `words SARRAY ${cycled(['w'], count).join(' ')}`, 'x SINDIR n words'),
        data('n', 'UINT8', [0, count, 1, count + 1]),
        OPEN,
        read('x', 'STRING'),
        read('x', 'NULL'),
      ],
    };
  for (const line of ['MPLEX a b 1 5', 'LINCOM a 1 0 b 1 0 c 1 0'])
    yield {
      name: `${line} ends with its slower input`,
      spec: 'gd_getdata(3) RETURN VALUE',
      steps: [
        withField(line, { a: { rate: 4, length: 16 }, b: { rate: 2, length: 6 }, c: { rate: 2, length: 4 } }),
        OPEN,
        read('x', 'UINT8', 0, 20),
      ],
    };
}

export default function* cases() {
  yield* lists();
  yield* fullBlocks();
}
