// Takes a night of rough dirfiles to one Parquet file, by the time on the wall: node examples/night.mjs night night.parquet
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Dirfile } from 'getdata-wasm';

const [folder = 'night', output = 'night.parquet'] = process.argv.slice(2);
const DUSK = Date.parse('2024-01-31T22:00Z') / 1000;

/** @type {(hour: number, adcType: string, hasWind: boolean) => void} */
function logHour(hour, adcType, hasWind) {
  const dirfile = Dirfile.open(`${folder}/run-${hour + 9}`, { exclusive: true });
  for (const line of ['time RAW UINT32 1', `adc RAW ${adcType} 5`, 'flags RAW UINT8 5']) dirfile.add(line);
  if (hasWind) dirfile.add('wind RAW FLOAT32 1');
  // The logger started this dirfile with a path that exists on its own computer only.
  dirfile.add('kelvin LINTERP adc /data/etc/diode.lut');
  dirfile.add('kelvin/units STRING K');

  // Lost packets leave zeros in the clock, and a bad one leaves a spike.
  const time = Uint32Array.from({ length: 3600 }, (_, second) => DUSK + 3600 * hour + second);
  time.fill(0, 0, 3).fill(0, 1000, 1020).fill(0xffffffff, 2000, 2002);
  const adc = new Float64Array(5 * 3600).fill(100 * (hour + 1));
  const flags = adc.map((_, sample) => (sample % 3000 === 2 ? 4 : 0));
  dirfile.appendFrames({ time, adc, flags, ...(hasWind && { wind: new Float64Array(3600).fill(7) }) });
  dirfile.close();
}

// The second hour has a wider ADC and no wind gauge. The power failed in it, in the middle of a line of the format, and
// so there is no third hour.
fs.mkdirSync(`${folder}/tables`, { recursive: true });
fs.writeFileSync(`${folder}/tables/diode.lut`, '0 0\n1000 10\n');
logHour(0, 'INT16', true);
logHour(1, 'INT32', false);
logHour(3, 'INT32', true);
fs.appendFileSync(`${folder}/run-10/format`, 'pressure RA');

const command = fileURLToPath(new URL('../dist/lib/cli.cjs', import.meta.url));
const words = [
  ...['export', folder, 'time', 'kelvin', 'flags', 'wind', '-o', output],
  ...['--time', 'time', '--from', '2024-01-31T22:30', '--to', '2024-02-01T01:30'],
  ...['--rows-per-frame', '1', '--resample', 'kelvin=mean', '--resample', 'flags=or', '--nan-as-null'],
  ...['--tables', `${folder}/tables`, '--lenient'],
];
// This is `npx getdata-wasm export night time kelvin ...`. Its warning about the torn line goes to standard output here.
execFileSync(process.execPath, [command, ...words], { stdio: ['ignore', 1, 1] });
