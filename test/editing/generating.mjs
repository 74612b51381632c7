// Dirfiles as people write them: any Standards Version, directives anywhere, includes, affixes and comments.
import { gzipSync } from 'node:zlib';

const OLD_TYPES = { UINT8: 'c', UINT16: 'u', INT16: 's', INT32: 'S' };

/** The files of a dirfile. Native GetData may refuse a few. */
export function generateDirfile(random) {
  const { between, chance, pick } = random;
  const files = { 'spare/format': 'spare CONST FLOAT64 7\n' };
  let count = 0;
  /** In a /NAMESPACE, the model knows the names of Version 10 only. */
  let hasNamespaces = false;
  /** Fragments that end in a /NAMESPACE. Native GetData would wrongly apply it to any line that follows. */
  const unclosed = [];
  const closeNamespaces = () => unclosed.splice(0).forEach((file) => (files[file] += '\n/NAMESPACE ""\n'));

  function fragment(file, depth, inherited) {
    const folder = file.includes('/') ? file.replace(/[^/]*$/, '') : '';
    const version =
      !inherited.namespaced && !hasNamespaces && inherited.version >= 5 && chance(0.55) ? between(0, 10) : undefined;
    const level = version ?? inherited.level;
    const has = (needed) => level === undefined || level >= needed;
    const directive = (text) => (level < 5 || (!(level >= 8) && chance(0.2)) ? text : `/${text}`);
    const lines = version === undefined ? [] : [`/VERSION ${version}`];
    const encoding = has(6) && (chance(0.3) || inherited.encoded) ? pick(['none', 'gzip', 'text']) : undefined;
    const [raws, vectors, scalars] = [[], [], []];
    const settings = [
      encoding && directive(`ENCODING ${encoding}`),
      has(5) && chance(0.3) && directive(`ENDIAN ${pick(['big', 'little'])}`),
      has(1) && chance(0.15) && directive(`FRAMEOFFSET ${between(0, 2)}`),
      has(6) && chance(0.06) && directive(`PROTECT ${pick(['all', 'format', 'data', 'none'])}`),
    ].filter(Boolean);
    const number = () => (scalars.length > 0 && chance(0.3) ? pick(scalars) : String(random.double()));
    let namespace = '';
    let encoded = inherited.encoded;

    function addRaw() {
      const [name, type] = [`r${count++}`, pick(Object.keys(OLD_TYPES))];
      const isOld = level < 5 || (!(level >= 8) && chance(0.3));
      lines.push(`${name} RAW ${isOld ? OLD_TYPES[type] : type} ${between(1, 2)}`);
      const bytes = Buffer.from(Array.from({ length: 8 * between(1, 3) }, () => between(0, 100)));
      if (encoding === 'gzip') files[`${folder}${name}.gz`] = gzipSync(bytes);
      else if (encoding === 'text') files[`${folder}${name}.txt`] = `${bytes.join('\n')}\n`;
      else files[folder + name] = bytes;
      for (const list of [raws, vectors]) list.push(namespace + name);
    }

    function addDerived() {
      const [name, input] = [`d${count++}`, pick(vectors)];
      files[`${folder}table`] = `0 ${folder.length}\n50 3\n70000 -1\n`;
      const specs = [
        `LINCOM 1 ${input} ${number()} ${number()}`,
        `LINCOM 2 ${input} 1.50 0 ${pick(vectors)} ${number()} 0`,
        `LINTERP ${input} table`,
        `BIT ${input} 1`,
        has(2) && `MULTIPLY ${input} ${pick(vectors)}`,
        has(4) && `PHASE ${input} 0`,
        has(7) && `POLYNOM ${input} ${number()} 2 ${number()}`,
        has(8) && `RECIP ${input} ${number()}`,
        has(9) && `WINDOW ${input} ${pick(vectors)} GT ${number()}`,
        has(9) && `MPLEX ${input} ${pick(vectors)} 1`,
      ];
      lines.push(`${name} ${pick(specs.filter(Boolean))}`);
      vectors.push(namespace + name);
    }

    function addScalar() {
      const name = `k${count++}`;
      const isArray = has(8) && chance(0.4);
      lines.push(
        isArray ? `${name} CARRAY FLOAT64 ${random.double()} 2.50` : `${name} CONST FLOAT64 ${random.double()}`,
      );
      scalars.push(namespace + name + (isArray ? '<1>' : ''));
    }

    function addInclude() {
      const child = `${chance(0.3) ? `sub${count++}/` : ''}part${count++}`;
      const namespaced = has(10) && chance(0.3);
      const front = (namespaced ? `n${count++}.` : '') + (has(9) && chance(0.4) ? `p${count++}_` : '');
      const suffix = has(9) && chance(0.15) ? ` _s${count++}` : '';
      lines.push(directive(`INCLUDE ${child} ${front || (suffix && '""')}${suffix}`.trim()));
      const inside = namespaced || inherited.namespaced || namespace !== '';
      fragment(folder + child, depth + 1, { level, version: level ?? 10, namespaced: inside, encoded });
      if (has(9) && chance(0.12)) {
        closeNamespaces();
        lines.push(directive(`INCLUDE ${child} again${count++}_`));
      }
    }

    const additions = [
      [() => true, addRaw],
      [() => true, addRaw],
      [() => vectors.length > 0, addDerived],
      [() => vectors.length > 0, addDerived],
      [() => has(6), addScalar],
      [() => has(3) && depth < 2, addInclude],
      [() => true, () => lines.push(pick([`# note ${count++}`, '', `   # indented "note ${count++}`]))],
      [() => has(7) && vectors.length > 0, () => lines.push(`${pick(vectors)}/m${count++} STRING "a # b"`)],
      [() => has(6) && raws.length > 0, () => lines.push(directive(`META ${pick(raws)} m${count++} CONST INT32 -4`))],
      [() => has(9) && vectors.length > 0, () => lines.push(`/ALIAS a${count++} ${pick(vectors)}`)],
      [() => has(9) && vectors.length > 0, () => lines.push(`/HIDDEN ${pick(vectors)}`)],
      [() => has(6) && raws.length > 0 && chance(0.4), () => lines.push(directive(`REFERENCE ${pick(raws)}`))],
      [
        () => has(10) && !namespace && chance(0.4),
        () => {
          hasNamespaces = true;
          namespace = `.s${count++}.`;
          lines.push(`/NAMESPACE ${namespace.slice(1, -1)}`);
          for (const list of [raws, vectors, scalars]) list.forEach((name, at) => (list[at] = `.${name}`));
        },
      ],
    ];
    for (let left = between(2, 8); left > 0 || settings.length > 0; left--) {
      closeNamespaces();
      if (settings.length > 0 && (left <= 0 || chance(0.35))) {
        lines.push(settings.pop());
        encoded ||= lines.at(-1).includes('ENCODING');
      } else pick(additions.filter(([isPossible]) => isPossible()))[1]();
    }
    const lineEnd = chance(0.15) ? '\r\n' : '\n';
    const dressed = lines.map(
      (line) => (chance(0.2) ? line.replace(' ', ' \t ') : line) + (chance(0.2) ? `  # aside ${count++}` : ''),
    );
    files[file] = dressed.join(lineEnd) + (chance(0.85) ? lineEnd : '');
    if (namespace) unclosed.push(file);
  }

  fragment('format', 0, { version: 10 });
  return files;
}
