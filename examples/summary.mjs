import { Dirfile, GetDataError } from 'getdata-wasm';

const MOST_VALUES = 6;

function orProblem(find) {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof GetDataError)) throw error;
    return `? ${error.message}`;
  }
}

function describe(dirfile, name) {
  const entry = dirfile.entry(name);
  if ('value' in entry || 'values' in entry) {
    const values = [...(entry.values ?? [entry.value])].map((value) =>
      typeof value === 'string' ? JSON.stringify(value) : String(value),
    );
    return `${entry.type.padEnd(8)}  ${values.slice(0, MOST_VALUES).join(' ')}${values.length > MOST_VALUES ? ` ... (${values.length})` : ''}`;
  }
  return `${entry.type.padEnd(8)}  ${orProblem(() => {
    const { nativeType, samplesPerFrame, endSample } = dirfile.info(name);
    return `${nativeType}, ${samplesPerFrame} a frame, to sample ${endSample}`;
  })}`;
}

export function printSummary(path) {
  const dirfile = Dirfile.open(path);
  const fields = dirfile.fields();
  console.log(
    `${dirfile.path}\nframes: ${orProblem(() => dirfile.frameCount())}\nfragments: ${dirfile.fragments().length}\nfields: ${fields.length}`,
  );
  const width = fields.reduce((widest, name) => Math.max(widest, name.length), 0);
  for (const name of fields) console.log(`  ${name.padEnd(width)}  ${orProblem(() => describe(dirfile, name))}`);
  dirfile.close();
}
