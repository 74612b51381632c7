// Who may ask. Any page in the user's browser can send requests to this server, so reaching it proves nothing.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { isIPv6 } from 'node:net';
import os from 'node:os';

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];
const EVERY_ADDRESS = ['0.0.0.0', '::'];

const inUrl = (host: string): string => (isIPv6(host) ? `[${host}]` : host.toLowerCase());

export class Access {
  private readonly token = randomBytes(16).toString('hex');
  private readonly names: Set<string>;

  /** `host` is the name or address that the server listens on. */
  constructor(private readonly host: string) {
    const addresses = Object.values(EVERY_ADDRESS.includes(host) ? os.networkInterfaces() : {}).flat();
    const own = addresses.flatMap((found) => (found ? [found.address, os.hostname()] : []));
    this.names = new Set([...LOOPBACK, ...[host, ...own].map(inUrl)]);
  }

  addressAt(port: number): string {
    return `http://${inUrl(EVERY_ADDRESS.includes(this.host) ? os.hostname() : this.host)}:${port}/${this.token}/`;
  }

  /** Another name means that someone has pointed their own domain here. The port may differ, as through an SSH tunnel. */
  isOwnHost(header = ''): boolean {
    return this.names.has(header.toLowerCase().replace(/:\d+$/, ''));
  }

  isToken(given = ''): boolean {
    const [one, other] = [Buffer.from(given), Buffer.from(this.token)];
    return one.length === other.length && timingSafeEqual(one, other);
  }
}
