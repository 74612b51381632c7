// The reference adapter, wrong in one way.
import * as gd from 'getdata-wasm/c';
import { ReferenceAdapter } from 'getdata-wasm/conformance';

/** The reference, with `send` in front of it. */
export const wrapped = (send) => () => {
  const reference = new ReferenceAdapter();
  return {
    send: (request) => send(request, (changed = request) => reference.send(changed)),
    stop: () => reference.stop(),
  };
};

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
