// Arbitrary dirfiles, and sequences of calls and outside edits on them.
import fc from 'fast-check';
import * as gd from 'getdata-wasm/c';
import { fromDouble } from '../../src/conformance/protocol.ts';
import { hex, step } from '../support/oracle.mjs';
import { ordinary, samples, TYPE_NAMES, typeCode } from '../support/values.mjs';

const RAWS = ['r0', 'r1', 'r2', 's0'];
const DERIVED = ['f0', 'f1', 'f2', 'f3', 'f4'];

const pick = (...values) => fc.constantFrom(...values);
const upTo = (max, min = 0) => fc.integer({ min, max });
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const line = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((words) => words.join(' '));
const call = (verb, ...args) =>
  fc
    .tuple(...args.map((arg) => (arg instanceof fc.Arbitrary ? arg : fc.constant(arg))))
    .map((values) => step(verb, ...values));

const typeName = pick(...TYPE_NAMES);
const type = typeName.map(typeCode);
// An xz encoder clears 64 MB for each file, so lzma comes up less often.
const encoding = weighted([8, pick('none')], [12, pick('text', 'sie', 'gzip', 'bzip2', 'flac')], [1, pick('lzma')]);
const real = weighted(
  [5, upTo(4, -3).map(String)],
  [3, ordinary(100).map(String)],
  [1, pick('1e300', '-1e-300', '0x1.8p3', '017', 'inf', '1e19', '-0.0')],
);
const scalar = weighted(
  [6, real],
  [2, fc.tuple(real, real).map((parts) => parts.join(';'))],
  [1, pick('k', 'list<1>')],
);
const suffix = weighted([8, pick('')], [1, pick('.r', '.i', '.m', '.a', '.z')]);

/** A line that defines `name` in terms of `earlier`. */
export function derivedLine(name, earlier) {
  const input = fc.tuple(weighted([10, pick(...earlier)], [1, pick('INDEX')]), suffix).map((parts) => parts.join(''));
  const term = line(input, scalar, scalar);
  return line(
    name,
    fc.oneof(
      line(
        'LINCOM',
        fc.array(term, { minLength: 1, maxLength: 3 }).map((terms) => `${terms.length} ${terms.join(' ')}`),
      ),
      line(
        'POLYNOM',
        input,
        fc.array(scalar, { minLength: 2, maxLength: 6 }).map((list) => list.join(' ')),
      ),
      line(pick('BIT', 'SBIT'), input, upTo(31), upTo(33, 1)),
      line(pick('MULTIPLY', 'DIVIDE'), input, input),
      line('RECIP', input, scalar),
      line('PHASE', input, upTo(5, -5)),
      line('LINTERP', input, 'table'),
      line('WINDOW', input, input, pick('EQ', 'NE', 'GE', 'GT', 'LE', 'LT', 'SET', 'CLR'), upTo(3)),
      line('MPLEX', input, input, upTo(3), upTo(4)),
      line('INDIR', input, 'list'),
      line('SINDIR', input, 'words'),
    ),
  );
}

const storage = line(
  '/ENCODING',
  encoding,
  '\n/ENDIAN',
  weighted([5, pick('little', 'big')], [1, pick('little arm', 'big arm')]),
  '\n/FRAMEOFFSET',
  weighted([4, pick(0)], [1, upTo(3)]),
);
const rawLine = (name, rate) => line(name, 'RAW', typeName, rate);
const table = fc.boolean().chain((complex) =>
  fc.array(line(real, complex ? fc.tuple(real, real).map((parts) => parts.join(';')) : real), {
    minLength: 2,
    maxLength: 6,
  }),
);

const definition = fc.boolean().chain((mixed) => {
  const rate = mixed ? pick(1, 2, 3, 4, 8) : pick(2);
  return fc.record({
    root: fc.tuple(
      storage,
      ...RAWS.slice(0, 3).map((name) => rawLine(name, rate)),
      line('k CONST', pick('FLOAT64', 'FLOAT32', 'COMPLEX128'), real),
      line('list CARRAY', pick('FLOAT64', 'COMPLEX64'), real, real, real),
      line('words SARRAY zero one "t w o"\n/INCLUDE sub/format'),
      ...DERIVED.map((name, at) => derivedLine(name, [...RAWS, ...DERIVED.slice(0, at)])),
    ),
    sub: fc.tuple(storage, rawLine('s0', rate)),
    table,
  });
});

const raw = pick(...RAWS);
const vector = weighted([3, raw], [5, pick(...DERIVED)], [1, pick('INDEX', 'added', 'k', 'missing')]);
const code = fc.tuple(vector, suffix).map((parts) => parts.join(''));
const orAll = weighted([1, pick(null)], [1, code]);
const start = weighted([5, pick(0)], [5, upTo(20)], [1, pick(gd.GD_HERE)]);
const put = (field, first, minLength) =>
  typeName.chain((name) =>
    fc
      .tuple(field, first, samples(name, { minLength }))
      .map(([target, at, values]) =>
        step(
          'gd_putdata',
          target,
          0,
          at,
          0,
          values.byteLength / gd.GD_SIZE(typeCode(name)),
          typeCode(name),
          hex(values),
        ),
      ),
  );
const open = call(
  'gd_open',
  '$DIR/d',
  weighted(
    [6, pick(gd.GD_RDWR)],
    [2, pick(gd.GD_RDONLY)],
    [1, pick(gd.GD_RDWR | gd.GD_PRETTY_PRINT, gd.GD_RDWR | gd.GD_PEDANTIC)],
  ),
);
const fragment = pick(0, 1);

const action = weighted(
  [
    40,
    call(
      'gd_getdata',
      code,
      weighted([4, pick(0)], [1, upTo(4)]),
      start,
      upTo(6, 1),
      weighted([2, pick(0)], [1, upTo(9)]),
      weighted([12, type], [1, pick(gd.GD_NULL, gd.GD_STRING)]),
    ),
  ],
  [6, put(weighted([3, raw], [1, vector]), start, 0)],
  [6, fc.oneof(call('gd_sync', orAll), call('gd_flush', orAll), call('gd_raw_close', orAll))],
  [3, call('gd_desync', upTo(3))],
  [3, fc.tuple(call('gd_close'), open)],
  [2, fc.tuple(call('gd_discard'), open)],
  [
    6,
    fc.oneof(
      call('gd_nframes'),
      call('gd_error_count'),
      call('gd_field_list'),
      ...['gd_eof', 'gd_bof', 'gd_tell', 'gd_spf', 'gd_native_type', 'gd_entry', 'gd_validate'].map((verb) =>
        call(verb, vector),
      ),
    ),
  ],
  [
    1,
    call(
      'gd_seek',
      vector,
      upTo(2),
      upTo(5),
      pick(gd.GD_SEEK_SET, gd.GD_SEEK_CUR, gd.GD_SEEK_END, gd.GD_SEEK_SET | gd.GD_SEEK_WRITE),
    ),
  ],
  [1, call('gd_framenum', pick('INDEX'), ordinary(30).map(fromDouble))],
  [2, call('gd_add_spec', fc.oneof(derivedLine('added', RAWS), rawLine('added', upTo(3, 1))), fragment)],
  [
    2,
    typeName.chain((name) =>
      fc.oneof(
        call('gd_put_constant', 'k', typeCode(name), samples(name, { minLength: 1, maxLength: 1 }).map(hex)),
        call('gd_put_carray', 'list', typeCode(name), samples(name, { minLength: 3, maxLength: 3 }).map(hex)),
        call('gd_get_carray', pick('k', 'list', 'list.m', 'list.a'), typeCode(name)),
      ),
    ),
  ],
  [
    2,
    fc.oneof(
      call('gd_rename', vector, 'renamed', upTo(3)),
      call('gd_delete', pick(...DERIVED), gd.GD_DEL_FORCE),
      call('gd_alter_spec', derivedLine('f4', RAWS), 0),
      call('gd_move', raw, fragment, gd.GD_REN_DATA),
      call(
        'gd_alter_encoding',
        pick(gd.GD_UNENCODED, gd.GD_GZIP_ENCODED, gd.GD_TEXT_ENCODED, gd.GD_SIE_ENCODED, gd.GD_FLAC_ENCODED),
        fragment,
        1,
      ),
      call('gd_alter_endianness', pick(gd.GD_BIG_ENDIAN, gd.GD_LITTLE_ENDIAN), fragment, 1),
      call('gd_alter_frameoffset', upTo(2), fragment, upTo(1)),
      call('gd_metaflush'),
    ),
  ],
  [
    4,
    fc.oneof(
      call('touch', pick('d/format', 'd/sub/format'), upTo(1_100_000_000, 1_000_000_000)),
      call('append', pick('d/format', 'd/sub/format'), pick('outside CONST UINT8 1\n', 'not a field\n', '# note\n')),
      call('append', pick('d/r0', 'd/r1', 'd/r0.txt'), pick('7', '1\n2\n', '12345678')),
      call('remove', pick('d/r2', 'd/r2.gz', 'd/table', 'd/sub/format')),
      call('rename', 'd', 'moved'),
      call('files', 'd'),
    ),
  ],
);

export const sequence = fc
  .tuple(
    definition,
    fc.tuple(...RAWS.map((name) => put(pick(name), pick(24, 0, 0, 0, 0), 16))),
    open,
    fc.array(action, { minLength: 10, maxLength: 30, size: 'max' }),
  )
  .map(([{ root, sub, table: rows }, fills, reopen, actions]) => [
    step('write', 'd/format', `${root.join('\n')}\n`),
    step('write', 'd/sub/format', `${sub.join('\n')}\n`),
    step('write', 'd/table', `${rows.join('\n')}\n`),
    step('gd_open', '$DIR/d', gd.GD_RDWR),
    ...fills,
    step('gd_close'),
    reopen,
    ...actions.flat(),
    step('gd_close'),
  ]);
