// What a table is, one row at a time and in exact fractions. It shares no code with the product.
// A field is { rate, values }. A position is [numerator, denominator], in frames.

const isBefore = ([a, b], [c, d]) => a * d < c * b;
const earliest = (positions) => positions.reduce((one, other) => (isBefore(other, one) ? other : one));

function cell({ rate, values }, position, next, resample) {
  const [numerator, denominator] = position;
  const held = Math.floor((numerator * rate) / denominator);
  if (resample === 'hold') return values[held];
  const left = Number(values[held]);
  if (resample === 'linear') {
    const share = ((numerator * rate) % denominator) / denominator;
    return share === 0 || held + 1 >= values.length ? left : left * (1 - share) + Number(values[held + 1]) * share;
  }

  const stretch = [];
  for (let sample = held; isBefore([sample, rate], next); sample++)
    if (!isBefore([sample, rate], position)) stretch.push(Number(values[sample]));
  if (stretch.length === 0) return left;
  const numbers = stretch.filter((value) => !Number.isNaN(value));
  if (numbers.length === 0) return NaN;
  if (resample === 'mean') return numbers.reduce((sum, value) => sum + value) / numbers.length;
  return numbers.reduce((best, value) => Math[resample](best, value));
}

export function framesBetween({ rate, values }, from, to) {
  const frames = Array.from({ length: Math.floor(values.length / rate) }, (_, frame) => frame);
  return frames.filter((frame) => values[frame * rate] >= from && values[frame * rate] < to);
}

export function rowsOf(fields, { firstFrame = 0, frames = Infinity, rowsPerFrame, framesPerRow, resample = 'hold' }) {
  const rates = fields.map(({ rate }) => rate);
  const named = { fastest: Math.max(...rates), slowest: Math.min(...rates) };
  const perFrame = framesPerRow ? 1 : (named[rowsPerFrame ?? 'fastest'] ?? rowsPerFrame);
  const positionOf = (row) => [firstFrame * perFrame + row * (framesPerRow ?? 1), perFrame];
  const end = earliest([...fields.map(({ rate, values }) => [values.length, rate]), [firstFrame + frames, 1]]);
  const rows = [];
  for (let row = 0; isBefore(positionOf(row), end); row++)
    rows.push(fields.map((field) => cell(field, positionOf(row), earliest([positionOf(row + 1), end]), resample)));
  return rows;
}
