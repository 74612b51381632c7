// Where the page gets its data: from its server, or in embedded.ts from the page itself.
import type { BinnedRange, Catalog, Details, Drawing, Latest, Range, State } from '../common/protocol.js';

/** The clock is '' for frame numbers, and unset for the default. */
export interface Backend {
  /** Whether the data may change. */
  isLive: boolean;
  state(clock: string | undefined, fields: string[]): Promise<State>;
  catalog(): Promise<Catalog>;
  latest(fields: string[]): Promise<Latest[]>;
  details(field: string): Promise<Details>;
  curve(clock: string, field: string, range: BinnedRange, signal: AbortSignal): Promise<Drawing>;
  path(clock: string, x: string, field: string, range: Range, signal: AbortSignal): Promise<Drawing>;
  /** The same frames on the axis of another clock. */
  convert?(clock: string, into: string, range: Range): Promise<Range | null>;
  csvAddress?(clock: string, fields: string[], range: Range): string;
}

type Query = Record<string, string | number | string[] | undefined>;

function addressOf(name: string, query: Query): string {
  const pairs = Object.entries(query).flatMap(([key, given]) => [given ?? []].flat().map((value) => [key, `${value}`]));
  return `${name}?${new URLSearchParams(pairs)}`;
}

async function get(name: string, query: Query, signal?: AbortSignal): Promise<Response> {
  const response = await fetch(addressOf(name, query), { signal }).catch((cause) => {
    throw new Error('The server has stopped. This is the last picture that it sent.', { cause });
  });
  if (response.status === 403) throw new Error('The server has been restarted. Open the new address that it printed.');
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

const json = async <T>(name: string, query: Query = {}): Promise<T> => (await get(name, query)).json();

async function drawing(name: string, query: Query, signal: AbortSignal): Promise<Drawing> {
  const response = await get(name, query, signal);
  const rest = JSON.parse(decodeURIComponent(response.headers.get('Drawing') ?? '{}'));
  return { ...rest, numbers: new Float64Array(await response.arrayBuffer()) };
}

export const server: Backend = {
  isLive: true,
  state: (clock, field) => json('state', { clock, field }),
  catalog: () => json('fields'),
  latest: (field) => json('latest', { field }),
  details: (field) => json('details', { field }),
  curve: (clock, field, range, signal) => drawing('curve', { clock, field, ...range }, signal),
  path: (clock, x, field, range, signal) => drawing('path', { clock, x, field, ...range }, signal),
  convert: (clock, into, range) => json('convert', { clock, into, ...range }),
  csvAddress: (clock, field, range) => addressOf('csv', { clock, field, ...range }),
};
