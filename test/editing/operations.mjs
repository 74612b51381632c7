// Each way to edit a dirfile, with what it means for the state that native GetData should then find.
// An operation makes its call, and changes the state only if that works. `undefined` in a state means "anything".
import * as gd from 'getdata-wasm/c';

const ENCODINGS = {
  none: gd.GD_UNENCODED,
  text: gd.GD_TEXT_ENCODED,
  sie: gd.GD_SIE_ENCODED,
  gzip: gd.GD_GZIP_ENCODED,
  bzip2: gd.GD_BZIP2_ENCODED,
  flac: gd.GD_FLAC_ENCODED,
};
const PROTECTIONS = { none: gd.GD_PROTECT_NONE, data: gd.GD_PROTECT_DATA, format: gd.GD_PROTECT_FORMAT };
let count = 0;

const isVector = ({ type }) => type > 0 && !(type & gd.GD_SCALAR_ENTRY_BIT);
const isRaw = ({ type }) => type === gd.GD_RAW_ENTRY;
const isNumbers = ({ type }) => type === gd.GD_CONST_ENTRY || type === gd.GD_CARRAY_ENTRY;
const isWithin = (code, name) => code === name || code.startsWith(`${name}/`);
const codesOf = ({ inputs, scalars }) => [...inputs, ...scalars.map(({ code }) => code)];
const fullName = ({ namespace, prefix, suffix }, name) => `${namespace && `${namespace}.`}${prefix}${name}${suffix}`;
const newEntry = (members) => ({ hidden: 0, inputs: [], scalars: [], ...members });

export function subtree(state, root) {
  return [root, ...state.fragments.flatMap(({ parent }, index) => (parent === root ? subtree(state, index) : []))];
}

/** Fields that are made from `name` may now read otherwise. */
function unsettle(state, name) {
  for (const [user, entry] of Object.entries(state.entries)) {
    if (!codesOf(entry).some((code) => isWithin(code, name)) || entry.unsettled) continue;
    Object.assign(entry, { values: undefined, unsettled: true });
    unsettle(state, user);
    delete entry.unsettled;
  }
}

function respell(state, spell) {
  for (const entry of Object.values(state.entries)) {
    entry.inputs = entry.inputs.map(spell);
    for (const scalar of entry.scalars) scalar.code = spell(scalar.code);
  }
  state.entries = Object.fromEntries(Object.entries(state.entries).map(([name, entry]) => [spell(name), entry]));
  state.reference &&= spell(state.reference);
}

const rename = (state, from, to) =>
  respell(state, (code) => (isWithin(code, from) ? to + code.slice(from.length) : code));

function drop(state, isGoing) {
  for (const name of Object.keys(state.entries).filter(isGoing)) {
    unsettle(state, name);
    delete state.entries[name];
    if (state.reference === name) state.reference = undefined;
  }
}

/** Each returns `false` if the dirfile gives it nothing to work on. */
export function operationsOn(dirfile, state, random) {
  const { pick, between, chance } = random;
  const named = (test) => pick(Object.keys(state.entries).filter((name) => test(state.entries[name], name)));
  const anyFragment = () => between(0, state.fragments.length - 1);
  const withEntry = (test, work) => () => {
    const name = named(test);
    return name !== undefined && work(name, state.entries[name]);
  };
  const withChild = (work) => () => state.fragments.length > 1 && work(between(1, state.fragments.length - 1));

  return {
    'add a line'() {
      const [fragment, name, value] = [anyFragment(), `new${count++}`, random.double()];
      dirfile.add(`${name} CONST FLOAT64 ${value.toExponential()} # mine`, { fragment });
      state.entries[fullName(state.fragments[fragment], name)] = newEntry({
        fragment,
        type: gd.GD_CONST_ENTRY,
        values: [value],
      });
    },
    'add an object': withEntry(isVector, (input, { fragment }) => {
      const [name, scale, hidden] = [
        fullName(state.fragments[fragment], `new${count++}`),
        random.double(),
        chance(0.3),
      ];
      dirfile.add({ name, type: 'RECIP', input, dividend: scale, fragment, hidden });
      state.entries[name] = newEntry({
        fragment,
        type: gd.GD_RECIP_ENTRY,
        inputs: [input],
        parameters: [scale],
        hidden: Number(hidden),
      });
    }),
    'add a copy': withEntry(
      (entry, name) => entry.type > gd.GD_RAW_ENTRY && !name.includes('/'),
      (original, entry) => {
        const name = fullName(state.fragments[entry.fragment], `new${count++}`);
        dirfile.add({ ...dirfile.entry(original), name });
        state.entries[name] = structuredClone(entry);
      },
    ),
    'add a RAW field'() {
      const fragment = anyFragment();
      const name = fullName(state.fragments[fragment], `new${count++}`);
      dirfile.add({ name, type: 'RAW', dataType: 'int16', samplesPerFrame: 1 }, { fragment });
      dirfile.write(name, [7, -300]);
      const values = [...Array(state.fragments[fragment].frameOffset ?? 0).fill(0), 7, -300];
      state.entries[name] = newEntry({
        fragment,
        type: gd.GD_RAW_ENTRY,
        dataType: gd.GD_INT16,
        values: state.fragments[fragment].frameOffset === undefined ? undefined : values,
      });
      if (state.reference === null) state.reference = name;
    },
    'add a metafield': withEntry(
      (entry, name) => entry.type > 0 && !name.includes('/'),
      (parent, { fragment }) => {
        const [name, values] = [`${parent}/new${count++}`, ['two words', '#"\\\n']];
        dirfile.add({ name, type: 'SARRAY', values });
        state.entries[name] = newEntry({ fragment, type: gd.GD_SARRAY_ENTRY, values });
      },
    ),
    alias: withEntry(isVector, (target) => {
      const name = `new${count++}`;
      dirfile.alias(name, target);
      state.entries[name] = newEntry({ fragment: 0, type: gd.GD_ALIAS_ENTRY, inputs: [target] });
    }),
    set: withEntry(
      (entry) => isNumbers(entry) && entry.dataType !== gd.GD_INT32,
      (name, entry) => {
        const value = random.double();
        dirfile.set(name, [value], { start: entry.values.length - 1 });
        entry.values = entry.values.with(-1, value);
        unsettle(state, name);
      },
    ),
    'alter by members': withEntry(
      ({ type }) => type === gd.GD_BIT_ENTRY,
      (name, entry) => {
        dirfile.alter(name, { bits: 3 });
        Object.assign(entry, { parameters: [entry.parameters[0], 3], values: undefined });
        unsettle(state, name);
      },
    ),
    'alter by a line': withEntry(
      ({ type }) => type === gd.GD_CONST_ENTRY,
      (name, entry) => {
        dirfile.alter(`${name} CONST FLOAT32 0.1`);
        Object.assign(entry, { dataType: gd.GD_FLOAT32, values: [0.1] });
        unsettle(state, name);
      },
    ),
    retype: withEntry(isRaw, (name, entry) => {
      dirfile.alter(name, { dataType: 'int64' });
      entry.dataType = gd.GD_INT64;
    }),
    'change a rate': withEntry(
      (entry) => isRaw(entry) && entry.parameters?.[0] === 1,
      (name, entry) => {
        dirfile.alter(name, { samplesPerFrame: 2 });
        Object.assign(entry, {
          parameters: [2],
          values: entry.values?.flatMap((value) => [value, value]).slice(0, 64),
        });
        unsettle(state, name);
      },
    ),
    rename: withEntry(Boolean, (name, { fragment }) => {
      const own = `new${count++}`;
      const newName = name.includes('/') ? name.replace(/[^/]*$/, own) : fullName(state.fragments[fragment], own);
      dirfile.rename(name, newName);
      rename(state, name, newName);
    }),
    move: withEntry(
      (_, name) => !name.includes('/'),
      (name, entry) => {
        const fragment = anyFragment();
        const [from, to] = [state.fragments[entry.fragment], state.fragments[fragment]];
        dirfile.move(name, fragment);
        const inner = name.slice(from.namespace && from.namespace.length + 1);
        const [, subspace, affixed] = /^(.*\.|)(.*)$/.exec(inner);
        const bare = affixed.slice(from.prefix.length, affixed.length - from.suffix.length);
        for (const [member, moved] of Object.entries(state.entries))
          if (isWithin(member, name)) moved.fragment = fragment;
        rename(state, name, fullName({ ...to, prefix: subspace + to.prefix }, bare));
        if (isRaw(entry) && to.encoding === gd.GD_ENC_UNSUPPORTED) to.encoding = undefined;
      },
    ),
    delete: withEntry(Boolean, (name) => {
      const force = chance(0.5);
      dirfile.delete(name, { data: chance(0.5), metafields: true, force });
      const isUsed = Object.entries(state.entries).some(
        ([user, entry]) => !isWithin(user, name) && codesOf(entry).some((code) => isWithin(code, name)),
      );
      if (isUsed && !force) throw new Error(`${name} was in use`);
      drop(state, (other) => isWithin(other, name));
    }),
    dereference: withEntry(isNumbers, (name, { values }) => {
      dirfile.delete(name, { dereference: true, metafields: true });
      for (const user of Object.values(state.entries)) {
        const scalars = [...user.scalars];
        user.parameters &&= user.parameters.map((value) => {
          const scalar = value === null ? scalars.shift() : undefined;
          return scalar?.code === name ? values[scalar.index] : value;
        });
        user.scalars = user.scalars.filter(({ code }) => code !== name);
      }
      drop(state, (other) => isWithin(other, name));
    }),
    hide: withEntry(Boolean, (name, entry) => {
      dirfile[entry.hidden ? 'unhide' : 'hide'](name);
      entry.hidden = 1 - entry.hidden;
    }),
    'set the reference': withEntry(isRaw, (name) => {
      dirfile.reference = name;
      state.reference = name;
    }),
    'set the standards'() {
      dirfile.standards = pick([10, 10, 9, between(0, 10)]);
    },
    'change storage'() {
      const index = anyFragment();
      const [encoding, byteOrder] = [pick(Object.keys(ENCODINGS)), pick(['big', 'little'])];
      const changes = pick([{ encoding }, { byteOrder }, { encoding, byteOrder }, { frameOffset: 0 }]);
      dirfile.alterFragment(index, changes);
      if (changes.encoding) state.fragments[index].encoding = ENCODINGS[encoding];
      if (changes.byteOrder)
        state.fragments[index].byteOrder = byteOrder === 'big' ? gd.GD_BIG_ENDIAN : gd.GD_LITTLE_ENDIAN;
      if ('frameOffset' in changes) state.fragments[index].frameOffset = 0;
    },
    protect() {
      const [index, protection] = [anyFragment(), pick(Object.keys(PROTECTIONS))];
      dirfile.alterFragment(index, { protection });
      state.fragments[index].protection = PROTECTIONS[protection];
    },
    include() {
      const [parent, prefix, isNew] = [anyFragment(), pick(['', `q${count++}_`]), chance(0.5)];
      const up = '../'.repeat(state.fragments[parent].file.split('/').length - 1);
      const file = isNew ? `made${count++}` : 'spare/format';
      if (state.fragments.some((other) => other.file === file)) return false;
      const fragment = dirfile.include(up + file, { parent, prefix, create: isNew });
      const { namespace, prefix: outer, suffix, frameOffset } = state.fragments[parent];
      state.fragments[fragment] = {
        file,
        parent,
        namespace,
        prefix: outer + prefix,
        suffix,
        frameOffset,
        protection: 0,
      };
      if (!isNew)
        state.entries[fullName(state.fragments[fragment], 'spare')] = newEntry({
          fragment,
          type: gd.GD_CONST_ENTRY,
          values: [7],
        });
      return true;
    },
    uninclude: withChild((index) => {
      dirfile.uninclude(index, { deleteFiles: chance(0.3) });
      const gone = subtree(state, index);
      const after = (old) => old - gone.filter((other) => other < old).length;
      drop(state, (name) => gone.includes(state.entries[name].fragment));
      for (const entry of Object.values(state.entries)) entry.fragment = after(entry.fragment);
      state.fragments = state.fragments
        .filter((_, at) => !gone.includes(at))
        .map((item) => ({ ...item, parent: after(item.parent) }));
    }),
    'change a prefix': withChild((index) => {
      const [inside, prefix] = [subtree(state, index), `q${count++}_`];
      const [outer, old] = [state.fragments[state.fragments[index].parent].prefix, state.fragments[index].prefix];
      dirfile.alterFragment(index, { prefix });
      const swap = (name) =>
        name.replace(/^((?:[^./]*\.)*)(.*)$/, (_, space, rest) => space + outer + prefix + rest.slice(old.length));
      const members = Object.entries(state.entries).filter(([, entry]) => inside.includes(entry.fragment));
      const codes = new Set(members.flatMap(([name, entry]) => [name, ...codesOf(entry)]));
      respell(state, (code) => (codes.has(code) ? swap(code) : code));
      for (const at of inside)
        state.fragments[at].prefix = outer + prefix + state.fragments[at].prefix.slice(old.length);
    }),
  };
}
