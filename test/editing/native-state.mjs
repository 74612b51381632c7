// All that native GetData finds in a dirfile, in a form that an edit's meaning can be applied to.
import path from 'node:path';
import * as gd from 'getdata-wasm/c';
import { afterAll } from 'vitest';
import { oracleOnDemand } from '../support/oracle.mjs';

const oracle = oracleOnDemand();
afterAll(() => oracle.stop());

const send = (call, ...args) => oracle.send({ call, handle: 'D', args });
const ask = async (...request) => (await send(...request)).result;
const doublesIn = ({ bytes }) => [...new Float64Array(Uint8Array.from(Buffer.from(bytes, 'hex')).buffer)];
const plain = (value) => (value?.f64 ? Buffer.from(value.f64, 'hex').readDoubleBE() : value);

function parametersOf({
  cm,
  cb,
  ca,
  cdividend,
  threshold,
  bitnum,
  numbits,
  shift,
  count_val,
  period,
  spf,
  scalar = [],
}) {
  const reals = (parts, firstSlot) =>
    parts.filter((_, at) => at % 2 === 0).map((part, at) => (scalar[firstSlot + at] ? null : plain(part)));
  if (cm) return [...reals(cm, 0), ...reals(cb, gd.GD_MAX_LINCOM)];
  if (ca || cdividend) return reals(ca ?? cdividend, 0);
  if (threshold) return [scalar[0] ? null : plain(threshold.r ?? threshold)];
  return [bitnum, numbits, shift, count_val, period, spf].filter((value) => value !== undefined);
}

async function valuesOf(name, { field_type: type, in_fields: inputs = [] }, samples) {
  if (type === gd.GD_STRING_ENTRY || type === gd.GD_SARRAY_ENTRY) return ask('gd_get_sarray', name);
  if (type & gd.GD_SCALAR_ENTRY_BIT) return doublesIn(await ask('gd_get_carray', name, gd.GD_FLOAT64));
  // What GetData makes of two inputs of unlike lengths is undefined.
  if (inputs.length > 1 || samples === 0) return undefined;
  const { result, error } = await send('gd_getdata', name, 0, 0, 0, samples, gd.GD_FLOAT64);
  // It cannot go back in every encoding.
  await send('gd_raw_close', name);
  return error ? undefined : doublesIn(result);
}

async function entryOf(name, samples) {
  const [fragment, hidden, target] = [
    await ask('gd_fragment_index', name),
    await ask('gd_hidden', name),
    await ask('gd_alias_target', name),
  ];
  if (target !== null) return { fragment, hidden, type: gd.GD_ALIAS_ENTRY, inputs: [target], scalars: [] };
  const entry = await ask('gd_entry', name);
  const scalars = (entry.scalar ?? []).flatMap((code, slot) =>
    code ? [{ code, index: Math.max(entry.scalar_ind[slot], 0) }] : [],
  );
  return {
    fragment,
    hidden,
    type: entry.field_type,
    dataType: entry.data_type ?? entry.const_type,
    inputs: entry.in_fields ?? [],
    scalars,
    parameters: parametersOf(entry),
    table: entry.table && (await ask('gd_linterp_tablename', name)),
    values: await valuesOf(name, entry, samples),
  };
}

async function fragmentOf(index, folder) {
  const { prefix, suffix } = await ask('gd_fragment_affixes', index);
  return {
    file: path.relative(folder, await ask('gd_fragmentname', index)),
    parent: index === 0 ? -1 : await ask('gd_parent_fragment', index),
    encoding: await ask('gd_encoding', index),
    byteOrder: await ask('gd_endianness', index),
    frameOffset: await ask('gd_frameoffset', index),
    protection: await ask('gd_protection', index),
    namespace: (await ask('gd_fragment_namespace', index, null)) ?? '',
    prefix: prefix ?? '',
    suffix: suffix ?? '',
  };
}

/** The state, with the first `samples` of each field of one input; or GetData's message if it does not open. */
export async function nativeState(folder, samples = 64) {
  const { error, message } = await send('gd_open', folder, gd.GD_RDONLY);
  try {
    if (error) return message;
    const state = { entries: {}, fragments: [], reference: await ask('gd_reference', null) };
    for (let index = 0, count = await ask('gd_nfragments'); index < count; index++)
      state.fragments.push(await fragmentOf(index, folder));
    const listed = (type) => ask('gd_match_entries', null, gd.GD_ALL_FRAGMENTS, type, gd.GD_ENTRIES_HIDDEN);
    // An alias that leads nowhere is not among "all".
    for (const name of new Set([...(await listed(gd.GD_ALL_ENTRIES)), ...(await listed(gd.GD_ALIAS_ENTRIES))])) {
      if (name !== 'INDEX') state.entries[name] = await entryOf(name, samples);
    }
    return state;
  } finally {
    await oracle.send({ call: 'reset' });
  }
}
