// The data of a page that stands alone.
import { Binner } from '../common/binning.js';
import { firstAbove } from '../common/clocks.js';
import type { Snapshot } from '../common/protocol.js';
import type { Backend } from './backend.js';

function decoded(base64: string): Float64Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Float64Array(bytes.buffer);
}

export function embedded({ title, axis, fields, panels, thinning }: Snapshot): Backend {
  const numbers = new Map(fields.map(({ name, base64 = '' }) => [name, decoded(base64)]));
  const lacking = (name: string): string | undefined =>
    numbers.get(name)?.length === undefined ? `This file has no field ${name}` : undefined;
  const { across } = panels[0];
  return {
    isLive: false,
    state: async (_, names) => ({
      title,
      path: title,
      dirfiles: 1,
      frames: 0,
      axis,
      catalogVersion: '',
      restarts: 0,
      fields: names.map((name) => ({ version: '', length: 0, problem: lacking(name) })),
      problems: thinning ? [thinning] : [],
    }),
    catalog: async () => ({ fields, clocks: [] }),
    latest: async (names) => names.map(() => ({})),
    details: async () => ({ definition: [] }),
    async curve(_, name, { from, to, step }) {
      const [points, binner] = [(across === undefined && numbers.get(name)) || [], new Binner(step)];
      const end = Math.min(firstAbove(points, to, 3) + 1, points.length / 3);
      for (let at = Math.max(firstAbove(points, from, 3) - 2, 0); at < end; at++)
        binner.add(points[3 * at], points[3 * at + 1], points[3 * at + 2]);
      return { numbers: binner.points };
    },
    path: async (_, x, name) => ({ numbers: (x === across && numbers.get(name)) || new Float64Array() }),
  };
}
