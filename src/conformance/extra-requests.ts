// Carries out the protocol's extra requests for the reference adapter: chdir, limit, fail, vacate and descriptors.
import { isMainThread } from 'node:worker_threads';
import type { Host } from '../host/host.js';
import { Faults, pathStartsWith } from './faults.js';
import { type Answer, EXTRAS, type Value } from './protocol.js';

export class ExtraRequests {
  /** The requests that are offered. A worker thread cannot change the working folder, so it does not offer `chdir`. */
  readonly extras: string[] = EXTRAS.filter((name) => isMainThread || name !== 'chdir');
  private firstFolder?: string;
  private readonly faults = new Faults();
  private isVacated = false;
  /** Each handle has its own disk, and its own table of descriptors. */
  private readonly hosts = new Set<Host>();

  /** Whether any request is in force that must be applied to a new handle before it opens its first file. */
  get affectOpen(): boolean {
    return this.isVacated || this.faults.isSet;
  }

  answer(call: string, [first, second]: Value[]): Answer {
    if (call === 'descriptors') return { result: this.countDescriptors(first), error: 0 };
    if (call === 'limit') this.faults.limit(first);
    else if (call === 'fail') this.faults.fail(first, second);
    else if (call === 'vacate') this.vacate();
    else {
      this.firstFolder ??= process.cwd();
      process.chdir(first as string);
    }
    return { result: 0, error: 0 };
  }

  /** Makes present and future requests take effect on one handle's files. */
  applyTo(host: Host): void {
    if (this.hosts.has(host)) return;
    // An adapter that is never reset must not keep its closed handles alive.
    for (const earlier of this.hosts) if (earlier.isReleased) this.hosts.delete(earlier);
    this.hosts.add(host);
    this.faults.injectInto(host.disk);
    if (this.isVacated) host.calls.close(0);
  }

  restore(): void {
    const { firstFolder } = this;
    this.faults.limit(null);
    this.faults.fail(null, null);
    this.isVacated = false;
    this.hosts.clear();
    this.firstFolder = undefined;
    if (firstFolder !== undefined) process.chdir(firstFolder);
  }

  private vacate(): void {
    if (!this.isVacated) for (const host of this.hosts) host.calls.close(0);
    this.isVacated = true;
  }

  private countDescriptors(start: Value): number {
    if (typeof start !== 'string') throw new TypeError('descriptors takes the start of a path');
    return [...this.hosts].flatMap((host) => host.openFiles()).filter((file) => pathStartsWith(file, start)).length;
  }
}
