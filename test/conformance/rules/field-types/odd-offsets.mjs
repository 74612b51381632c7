// Inputs of different rates, read from each sample of a frame in turn. The values give away which samples were used.
import { data, format, OPEN, product, range, read } from '../steps.mjs';

const LINES = {
  LINCOM: 'LINCOM 2 a 0 0 b 1 0',
  MULTIPLY: 'MULTIPLY a b',
  DIVIDE: 'DIVIDE b a',
  WINDOW: 'WINDOW a b SET 1',
  MPLEX: 'MPLEX a b 1',
};
const FRAMES = 5;

export default function* cases() {
  for (const [[kind, line], [own, other]] of product(Object.entries(LINES), [
    [3, 2],
    [2, 3],
    [5, 3],
  ])) {
    const isSelecting = kind === 'WINDOW' || kind === 'MPLEX';
    const second = range(FRAMES * other).map((at) => (isSelecting ? Number(at % 3 !== 2) : at));
    for (const first of range(own - 1, 1))
      yield {
        name: `${kind} at rates ${own}:${other} is read from sample ${first}`,
        spec: 'dirfile-format(5) Field Types',
        steps: [
          format(`a RAW UINT8 ${own}`, `b RAW UINT8 ${other}`, `x ${line}`),
          data('a', 'UINT8', range(FRAMES * own, 1)),
          data('b', 'UINT8', second),
          OPEN,
          read('x', 'FLOAT64', first, 6),
        ],
      };
  }
}
