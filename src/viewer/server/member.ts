// One dirfile of a run. It is opened when it is needed, and again whenever its format changes.
import { isSameFile, isSettled, type Stamp } from '../../host/stamp.js';
import type { Dirfile } from '../../promises/index.js';
import { FieldReader, problemOf, stampOrNothing } from './field-reader.js';
import { recent, RecentlyUsed } from './recent.js';

export type Open = (path: string) => Promise<Dirfile>;

const MOST_OPEN = 32;
const MOST_FIELDS = 256;
let lastId = 0;

/** A dirfile as it was opened once, with what has been learnt of its fields. */
export class Reader {
  readonly id = ++lastId;
  private readonly fields = new RecentlyUsed<string, FieldReader>(MOST_FIELDS);
  /** The files whose change calls for reopening. */
  private readonly watched = new Map<string, Stamp | undefined>();
  /** A fragment was written at about the time of the open, so its stamp may be newer than what was parsed. */
  private isInDoubt = false;
  private users = 0;
  private isRetired = false;

  private constructor(
    readonly dirfile: Dirfile,
    /** The directory that the path led to, or the file that names it. */
    readonly place: Stamp | undefined,
    /** The folder of its `format` file. */
    readonly directory: Stamp | undefined,
  ) {}

  static async open(path: string, open: Open): Promise<Reader> {
    const [start, place] = [Date.now(), stampOrNothing(path)];
    const dirfile = await open(path);
    const fragments = await dirfile.fragments();
    const reader = new Reader(dirfile, place, stampOrNothing(fragments[0].path.replace(/format$/, '')));
    for (const fragment of fragments) reader.watch(fragment.path);
    const elapsed = Date.now() - start;
    // A file server's clock may be ahead, and then only a stamp that is about now is in doubt.
    reader.isInDoubt = [...reader.watched.values()].some(
      (stamp) => stamp && stamp.age > -2000 && !isSettled({ ...stamp, age: stamp.age - elapsed } as Stamp),
    );
    return reader;
  }

  /** `desync` goes by times in whole seconds, and would miss a field that is added just after the open. */
  isOutOfDate(path: string): boolean {
    const place = stampOrNothing(path);
    const isMoved =
      place && this.place && !(place.status.isFile() ? place.matches(this.place) : isSameFile(place, this.place));
    const hasChanged = ([file, then]: [string, Stamp | undefined]): boolean =>
      stampOrNothing(file)?.version !== then?.version;
    return this.isInDoubt || isMoved || [...this.watched].some(hasChanged);
  }

  field(name: string): FieldReader {
    return this.fields.use(name, () => new FieldReader(this.dirfile, name, (file) => this.watch(file)));
  }

  get isUsable(): boolean {
    return !this.isRetired && !this.dirfile.closed;
  }

  async lend<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    this.users++;
    try {
      return await work(this);
    } finally {
      this.users--;
      if (this.isRetired) this.retire();
    }
  }

  /** Closes the dirfile once nobody is using it. */
  retire(): void {
    this.isRetired = true;
    if (this.users === 0) this.dirfile[Symbol.asyncDispose]().catch(() => {});
  }

  private watch(file: string): void {
    if (!this.watched.has(file)) this.watched.set(file, stampOrNothing(file));
  }
}

const openMembers = new RecentlyUsed<Member, Member>(MOST_OPEN, (member) => member.close());

export class Member {
  /** Why the format on disk cannot be used. The last good one stays in force meanwhile. */
  problem?: string;
  /** How often the path has come to lead to another directory. */
  moves = 0;
  private reader?: Reader;
  private check = recent(() => this.reopenIfChanged());

  constructor(
    readonly path: string,
    private readonly open: Open,
  ) {}

  async use<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    for (;;) {
      openMembers.use(this, () => this);
      const reader = await this.check();
      if (reader.isUsable) return reader.lend(work);
      this.close();
    }
  }

  close(): void {
    if (!this.reader) return;
    this.reader.retire();
    this.reader = undefined;
    this.check = recent(() => this.reopenIfChanged());
  }

  private async reopenIfChanged(): Promise<Reader> {
    const old = this.reader;
    if (old && !old.isOutOfDate(this.path)) return old;
    try {
      const fresh = await Reader.open(this.path, this.open);
      if (old?.directory && fresh.directory && !isSameFile(old.directory, fresh.directory)) this.moves++;
      this.reader?.retire();
      this.problem = undefined;
      openMembers.use(this, () => this);
      return (this.reader = fresh);
    } catch (error) {
      if (!old) throw error;
      this.problem = problemOf(error);
      return old;
    }
  }
}
