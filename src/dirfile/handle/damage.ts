// Words the reasons for which native/corrections/encodings/ refuses a data file.
import * as gd from '../../c/index.js';
import { type DamageKind, GetDataError } from '../basics/errors.js';
import * as own from './bindings.js';

/** In the order of native/corrections/encodings/damage.h. */
const KINDS = [undefined, 'cut', 'corrupt', 'surplus', 'line', 'index', 'gap'] as const;

const REPAIR = '"getdata-wasm repair" saves those, and keeps the rest aside';
const RESTORE = 'Restore the file from a backup';

const CAUSES: Record<DamageKind, (place: number) => [cause: string, advice: string]> = {
  cut: () => ['is cut short', REPAIR],
  corrupt: () => ['is damaged or cut short: it does not decode, or its checksum is wrong', RESTORE],
  surplus: () => [
    'has more audio than its header states, as when two files are joined',
    'Decode it with the flac tool, and encode it again',
  ],
  line: (line) => [
    `is damaged: line ${line} is not one decimal number of the field's type`,
    "Correct that line; it may be out of the type's range, have a comma for its decimal point, or have more than digits for an integer",
  ],
  index: (record) => [
    `is damaged: its sample numbers do not rise at record ${record}`,
    `${RESTORE}, or if GetData's own overwriting has repeated a number, convert it with gd_alter_encoding`,
  ],
};

export function gapRefusal(field: string, samples: number): GetDataError {
  const problem = `This write would first add ${samples} zeros to ${field}, and its encoding takes a gap of 1 GiB at most`;
  const advice = 'Check firstFrame. To start a field late, give its fragment a frame offset';
  return new GetDataError(gd.GD_E_RANGE, `${problem}. Nothing was written. ${advice}`);
}

/** The error for the data file that the last call refused, if it refused one. */
export function takeDamage(D: gd.DIRFILE): GetDataError | undefined {
  const [record] = own.gdw_take_damage(D).all();
  if (!record) return undefined;
  const [field, file, ...numbers] = record.map(({ text }) => text);
  const [code, readable, place] = numbers.map(Number);
  const damage = KINDS[code] as DamageKind | 'gap';
  if (damage === 'gap') return gapRefusal(field, place);
  const [cause, advice] = CAUSES[damage](place);
  const count = readable > 0 ? `Its first ${readable}` : '0';
  const sound = readable < 0 ? '' : ` ${count} samples can be read.`;
  const error = new GetDataError(gd.GD_E_IO, `The file ${file} of the field ${field} ${cause}.${sound} ${advice}.`);
  return Object.assign(error, { damage, field }, readable < 0 ? {} : { readableSamples: readable });
}
