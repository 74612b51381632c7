// A third party removes a file or a folder that is in use. A call that needs it says so.
import { ask, data, file, format, OPEN_TO_WRITE, put, read, specOf } from '../steps.mjs';

const inUse = (encoding) => [
  format('/INCLUDE sub/part', '/INCLUDE other'),
  file('sub/part', `/ENCODING ${encoding}`, 'a RAW INT16 1'),
  file('other', '/ENCODING text'),
  encoding === 'none' ? data('sub/a', 'INT16', [1, 2]) : [],
  OPEN_TO_WRITE,
  encoding === 'none' ? read('a') : [],
];

const RECODING = 'gd_alter_encoding(GD_TEXT_ENCODED, 1, 1)';
const refusal = (name, call, ...steps) => ({
  name,
  spec: specOf(call),
  refused: true,
  steps: [steps, call, 'gd_error_count()', ask('validate', 'a')],
});

export default function* cases() {
  for (const call of [RECODING, 'gd_move("a", 2, GD_REN_DATA)'])
    yield refusal(`${call} reports that the old file is gone`, call, inUse('none'), 'remove("d/sub/a")');
  for (const call of [RECODING, 'gd_alter_raw("a", GD_INT32, 0, 1)', 'gd_rewrite_fragment(1)'])
    yield refusal(`${call} has no folder left to work in`, call, inUse('none'), 'remove("d/sub")');
  for (const encoding of ['gzip', 'bzip2', 'flac'])
    yield refusal(
      `a ${encoding} file cannot be begun in a folder that is gone`,
      put('a', 'INT16', 0, [1]),
      inUse(encoding),
      'remove("d/sub")',
    );
  for (const call of [put('a', 'INT16', 0, [9]), 'gd_nframes()', 'gd_rename("a", "b", GD_REN_DATA)', 'gd_flush("a")'])
    yield refusal(
      `${call.split('(')[0]} cannot finish a gzip file in a folder that is gone`,
      call,
      [inUse('gzip'), put('a', 'INT16', 0, [1, 2])],
      'remove("d/sub")',
    );
}
