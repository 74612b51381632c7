// The viewer's HTTP server. It only reads, and docs/manual/viewer.md lists what it answers.
import { once, setMaxListeners } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { GetDataError } from '../../promises/index.js';
import { type Drawing, LIMITS, type State } from '../common/protocol.js';
import { Access } from './access.js';
import type { Catalogs } from './catalog.js';
import { converted } from './conversion.js';
import { curveOf } from './curves.js';
import { pageHtml } from './html.js';
import { binnedRangeIn, nameIn, namesIn, rangeIn, Refusal } from './requests.js';
import { pathOf, writeCsv } from './rows.js';
import type { Layout, Run } from './run.js';

/** Ten pages with every panel in use stay below this. */
const MOST_REQUESTS = 512;
const MOST_HEADER_BYTES = 1 << 18;
const MOST_PROBLEM_LENGTH = 1000;

const HEADERS = {
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Content-Security-Policy': "frame-ancestors 'none'",
};

/** `signal` is aborted when the page stops waiting for the answer. */
type Route = (query: URLSearchParams, response: http.ServerResponse, signal: AbortSignal) => Promise<void>;

function send(response: http.ServerResponse, type: string, body: string | Uint8Array, status = 200): void {
  response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) }).end(body);
}

const json =
  (answer: (query: URLSearchParams) => Promise<unknown>): Route =>
  async (query, response) =>
    send(response, 'application/json', JSON.stringify(await answer(query)));

/** The numbers go as little-endian doubles, since JSON has no NaN. The other members go in a header. */
const drawing =
  (answer: (query: URLSearchParams, signal: AbortSignal) => Promise<Drawing>): Route =>
  async (query, response, signal) => {
    const { numbers, problem, reach } = await answer(query, signal);
    const rest = JSON.stringify({ problem: problem?.slice(0, MOST_PROBLEM_LENGTH), reach });
    response.setHeader('Drawing', encodeURIComponent(rest));
    send(response, 'application/octet-stream', new Uint8Array(numbers.buffer));
  };

function routesFor(run: Run, catalogs: Catalogs): Map<string, Route> {
  const page = pageHtml(basename(run.path));
  const clockIn = async (query: URLSearchParams): Promise<string | undefined> =>
    namesIn(query, 'clock', 1)[0] ?? catalogs.defaultClock();
  const layoutFor = async (query: URLSearchParams): Promise<Layout> => run.layout(await clockIn(query));

  const state = async (query: URLSearchParams): Promise<State> => ({
    ...(await run.state(await clockIn(query), namesIn(query, 'field', LIMITS.fields))),
    catalogVersion: await catalogs.version(),
  });
  const csv: Route = async (query, response, signal) => {
    const [fields, range, layout] = [namesIn(query, 'field', LIMITS.fields), rangeIn(query), await layoutFor(query)];
    const name = basename(run.path).replace(/[^\w.-]/g, '_');
    response.setHeader('Content-Type', 'text/csv; charset=utf-8');
    response.setHeader('Content-Disposition', `attachment; filename="${name}.csv"`);
    await writeCsv(layout, fields, range, signal, async (text) => {
      if (!response.write(text)) await once(response, 'drain', { signal });
    });
    response.end();
  };
  return new Map<string, Route>([
    ['', async (_, response) => send(response, 'text/html; charset=utf-8', page)],
    ['state', json(state)],
    ['fields', json(() => catalogs.current())],
    ['details', json((query) => catalogs.details(nameIn(query, 'field')))],
    [
      'latest',
      json((query) => Promise.all(namesIn(query, 'field', LIMITS.latestValues).map((name) => catalogs.latest(name)))),
    ],
    [
      'curve',
      drawing(async (query, signal) =>
        curveOf(await layoutFor(query), nameIn(query, 'field'), binnedRangeIn(query), signal),
      ),
    ],
    [
      'path',
      drawing(async (query, signal) =>
        pathOf(await layoutFor(query), nameIn(query, 'x'), nameIn(query, 'field'), rangeIn(query), signal),
      ),
    ],
    [
      'convert',
      json(async (query) =>
        converted(await layoutFor(query), await run.layout(namesIn(query, 'into', 1)[0]), rangeIn(query)),
      ),
    ],
    ['csv', csv],
  ]);
}

function fail(response: http.ServerResponse, error: Error): void {
  // A download that is under way must be seen to fail, and not to end early.
  if (response.headersSent) return void response.destroy();
  const status = error instanceof GetDataError ? 409 : 500;
  response.removeHeader('Content-Disposition');
  send(response, 'text/plain; charset=utf-8', `${error.message}\n`, error instanceof Refusal ? error.status : status);
}

/** Resolves to the page's address once the server is listening. */
export async function serve(run: Run, catalogs: Catalogs, host: string, port: number): Promise<string> {
  const [access, routes] = [new Access(host), routesFor(run, catalogs)];
  let underWay = 0;

  async function answer(request: http.IncomingMessage, response: http.ServerResponse): Promise<void> {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    if (!access.isOwnHost(request.headers.host))
      throw new Refusal(403, 'This server does not answer to that host name. To allow one, start it with --host NAME.');
    const [, token, slash, name, search] = /^\/([^/?]*)(\/?)([^?]*)(.*)$/s.exec(request.url ?? '') ?? [];
    if (!access.isToken(token)) throw new Refusal(403, 'Use the whole address that "getdata-wasm view" printed.');
    if (request.method !== 'GET') throw new Refusal(405, 'This server only reads.');
    if (!slash) return void response.writeHead(308, { Location: `/${token}/` }).end();
    const route = routes.get(name);
    if (!route) throw new Refusal(404, 'There is no such page.');
    if (underWay > MOST_REQUESTS) throw new Refusal(503, `The server has ${MOST_REQUESTS} requests under way.`);
    const leaving = new AbortController();
    setMaxListeners(0, leaving.signal);
    response.once('close', () => response.writableFinished || leaving.abort());
    await route(new URLSearchParams(search), response, leaving.signal);
  }

  const server = http.createServer({ maxHeaderSize: MOST_HEADER_BYTES }, (request, response) => {
    underWay++;
    answer(request, response)
      .catch((error) => fail(response, error))
      .finally(() => underWay--);
  });
  await once(server.listen(port, host), 'listening');
  return access.addressAt((server.address() as AddressInfo).port);
}
