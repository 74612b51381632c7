import * as gd from '../c/constants.js';
import { Dirfile, GetDataError, type Samples, type SampleType } from '../dirfile/index.js';
import { type Adapter, type Answer, type Greeting, PROTOCOL_VERSION, type Request } from './protocol.js';
import { typeNameOf } from './samples.js';
import { decode, encode } from './values.js';

type Read = [field: string, frame: number, sample: number, frames: number, samples: number, type: number];

const sampleType = (type: number): SampleType => typeNameOf(type)?.toLowerCase() as SampleType;

function read(dirfile: Dirfile, ...[field, frame, sample, frames, samples, type]: Read): Samples | (string | null)[] {
  const { samplesPerFrame } = dirfile.info(field);
  const range = { firstSample: frame * samplesPerFrame + sample, samples: frames * samplesPerFrame + samples };
  if (type === gd.GD_STRING) return dirfile.readStrings(field, range);
  return dirfile.read(field, { ...range, type: sampleType(type) });
}

const numbers = (dirfile: Dirfile, field: string, type: number): Samples =>
  dirfile.array(field, { type: sampleType(type) });

const CALLS = {
  gd_getdata: read,
  gd_nframes: (dirfile: Dirfile) => dirfile.frameCount(),
  gd_spf: (dirfile: Dirfile, field: string) => dirfile.info(field).samplesPerFrame,
  gd_field_list: (dirfile: Dirfile) => dirfile.fields(),
  gd_get_constant: numbers,
  gd_get_carray: numbers,
  gd_get_string: (dirfile: Dirfile, field: string) => dirfile.string(field),
  gd_get_sarray: (dirfile: Dirfile, field: string) => dirfile.strings(field),
} as unknown as Record<string, (dirfile: Dirfile, ...args: unknown[]) => unknown>;

/**
 * The class `Dirfile` as an adapter that reads. It has the calls of the level `standard`, and gives the Standard's
 * answer where GetData alone does not.
 */
export class DirfileAdapter implements Adapter {
  /** A handle whose open failed has no dirfile. */
  private readonly handles = new Map<string, Dirfile | undefined>();

  /** Answers one request, synchronously. It does not throw. */
  send({ call, handle = '', args = [] }: Request): Answer | Greeting | Record<string, string> {
    if (call === 'hello') {
      const calls = ['gd_open', ...Object.keys(CALLS)];
      const supports = { write: false, anyErrorCode: true, calls, openFlags: ['GD_PEDANTIC'] };
      return { protocol: PROTOCOL_VERSION, name: 'Dirfile, getdata-wasm', supports };
    }
    try {
      if (call === 'reset') return this.stop();
      if (call === 'gd_open') return this.open(handle, args.map(decode));
      if (!Object.hasOwn(CALLS, call)) return { unsupported: `it has no call ${call}` };
      if (call === 'gd_getdata' && (args[1] === gd.GD_HERE || args[5] === gd.GD_NULL))
        return { unsupported: 'it has no I/O pointers, and no null type' };
      const dirfile = this.handles.get(handle);
      if (!dirfile) return { result: null, error: gd.GD_E_BAD_DIRFILE };
      return { result: encode(CALLS[call](dirfile, ...args.map(decode)), call), error: 0 };
    } catch (error) {
      if (error instanceof GetDataError) return { result: 0, error: error.status, message: error.message };
      if (error instanceof TypeError || error instanceof RangeError)
        return { result: 0, error: gd.GD_E_ARGUMENT, message: error.message };
      return { failure: String(error) };
    }
  }

  /** Closes every dirfile, as `reset` does. The adapter can be used again afterwards. */
  stop(): Record<string, string> {
    for (const dirfile of this.handles.values()) dirfile?.close();
    this.handles.clear();
    return {};
  }

  private open(handle: string, [path, flags]: unknown[]): Answer | Record<string, string> {
    if ((flags as number) & ~gd.GD_PEDANTIC) return { unsupported: 'it takes no flag but GD_PEDANTIC' };
    this.handles.get(handle)?.close();
    this.handles.set(handle, undefined);
    this.handles.set(handle, Dirfile.open(path as string, { pedantic: flags !== 0, lookback: Infinity }));
    return { result: 0, error: 0 };
  }
}
