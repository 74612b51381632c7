// The reference's side of the extra requests.
import { isMainThread } from 'node:worker_threads';
import type { Host } from '../host/host.js';
import { Faults, pathStartsWith } from './faults.js';
import { type Answer, EXTRAS, type Value } from './protocol.js';

export class Surroundings {
  /** A worker thread cannot change the working folder. */
  readonly extras: string[] = EXTRAS.filter((name) => isMainThread || name !== 'chdir');
  private firstFolder?: string;
  private readonly faults = new Faults();
  private isVacated = false;
  /** Each handle has its own disk, and its own table of descriptors. */
  private readonly hosts = new Set<Host>();

  /** Whether a new handle must be governed before it opens anything. */
  get concernOpening(): boolean {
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

  govern(host: Host): void {
    if (this.hosts.has(host)) return;
    // An adapter that is never reset must not hold on to its closed handles.
    for (const earlier of this.hosts) if (earlier.isReleased) this.hosts.delete(earlier);
    this.hosts.add(host);
    this.faults.govern(host.disk);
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
