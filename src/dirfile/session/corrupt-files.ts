// Remembers which data files have failed their checksums, so that a later session, or another thread's, refuses them too.
// Their first samples would otherwise seem sound again.
import type { Stamp } from '../../host/stamp.js';
import type { GetDataError } from '../basics/errors.js';
import * as own from '../handle/bindings.js';
import type { Handle } from '../handle/handle.js';

export interface CorruptFile {
  /** The version of the file's stamp. */
  version: string;
  readableSamples: number;
}

interface StampedField {
  readonly name: string;
  readonly stamp?: Stamp | null;
}

export class CorruptFiles {
  /** Both go by version. The second has those that GetData has not been told of. */
  private readonly known = new Map<string, CorruptFile>();
  private readonly untold = new Map<string, CorruptFile>();

  constructor(private readonly handle: Handle) {}

  get all(): CorruptFile[] {
    return [...this.known.values()];
  }

  has({ stamp }: StampedField): boolean {
    return this.known.size > 0 && !!stamp && this.known.has(stamp.version);
  }

  /** Takes over what someone else has found. */
  adopt(files: readonly CorruptFile[]): void {
    for (const file of files.filter(({ version }) => !this.known.has(version)))
      for (const map of [this.known, this.untold]) map.set(file.version, file);
  }

  /** Call when work on these files has failed. */
  note({ damage, field, readableSamples = 0 }: GetDataError, files: readonly StampedField[]): void {
    const version = damage === 'corrupt' && files.find(({ name }) => name === field)?.stamp?.version;
    if (version) this.known.set(version, { version, readableSamples });
  }

  /** Call before these files are read. */
  apply(files: readonly StampedField[]): void {
    if (this.untold.size === 0) return;
    for (const { name, stamp } of files) {
      const found = stamp && this.untold.get(stamp.version);
      if (!found) continue;
      this.handle.run((D) => own.gdw_assume_corrupt(D, name, found.readableSamples));
      this.untold.delete(found.version);
    }
  }
}
