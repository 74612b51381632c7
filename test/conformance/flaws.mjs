// The reference adapter, wrong in one way.
import * as gd from 'getdata-wasm/c';
import { DirfileAdapter, ReferenceAdapter } from 'getdata-wasm/conformance';
import { ARRAY_TYPES } from '../../src/c/types.ts';

/** The reference, or another adapter, with `send` in front of it. */
export const wrapped =
  (send, Adapter = ReferenceAdapter) =>
  () => {
    const reference = new Adapter();
    return {
      send: (request) => send(request, (changed = request) => reference.send(changed)),
      stop: () => reference.stop(),
    };
  };

/** `Dirfile`, with each read's samples passed through `change`, as a typed array of the type asked for. */
export const changingSamples = (change) =>
  wrapped((request, pass) => {
    const answer = pass();
    if (request.call !== 'gd_getdata' || answer.result.bytes === undefined) return answer;
    const samples = new ARRAY_TYPES[request.args[5]](Uint8Array.from(Buffer.from(answer.result.bytes, 'hex')).buffer);
    return { ...answer, result: { bytes: Buffer.from(change(samples, request).slice().buffer).toString('hex') } };
  }, DirfileAdapter);

/** Moves each double that has a fraction by some units in the last place. */
export const offBy = (ulps) =>
  changingSamples((samples) => {
    const bits = new BigInt64Array(samples instanceof Float64Array ? samples.buffer : 0);
    bits.forEach((_, at) => samples[at] % 1 && (bits[at] += BigInt(ulps)));
    return samples;
  });

export const declaring = (supports, send = (_, pass) => pass()) =>
  wrapped((request, pass) => (request.call === 'hello' ? { protocol: 1, supports } : send(request, pass)));

export const ignoringTheCount = wrapped((request, pass) =>
  pass(
    request.call === 'gd_getdata' && request.args[0] !== 'INDEX'
      ? { ...request, args: request.args.with(4, 1 << 17) }
      : request,
  ),
);

/** It masks the right bits, but leaves them where they stood. */
export const neverShifting = wrapped((request, pass) => {
  if (request.call !== 'gd_getdata') return pass();
  const entry = pass({ ...request, call: 'gd_entry', args: request.args.slice(0, 1) }).result;
  const answer = pass();
  if (entry?.field_type !== gd.GD_BIT_ENTRY || request.args[5] !== gd.GD_UINT64) return answer;
  const values = new BigUint64Array(Uint8Array.from(Buffer.from(answer.result.bytes, 'hex')).buffer);
  const bytes = Buffer.from(values.map((value) => value << BigInt(entry.bitnum)).buffer).toString('hex');
  return { ...answer, result: { bytes } };
});
