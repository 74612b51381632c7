// Opens a set's dirfiles for as long as each is needed.
import { Dirfile, type OpenOptions } from '../../promises/index.js';
import * as gd from '../../c/constants.js';
import { GetDataError } from '../../dirfile/index.js';

export class Opener {
  private readonly open = new Set<Dirfile>();
  #isClosed = false;

  constructor(private readonly options: OpenOptions) {}

  get isClosed(): boolean {
    return this.#isClosed;
  }

  requireOpen(): void {
    if (this.#isClosed) throw new GetDataError(gd.GD_E_BAD_DIRFILE, 'The set of dirfiles is closed');
  }

  /** Yields what `work` does. An error is made to name the dirfile. */
  async *streaming<T>(
    path: string,
    work: (dirfile: Dirfile) => AsyncIterable<T>,
    threads = this.options.threads,
  ): AsyncGenerator<T, void, undefined> {
    this.requireOpen();
    let dirfile: Dirfile | undefined;
    try {
      this.open.add((dirfile = await Dirfile.open(path, { ...this.options, threads })));
      this.requireOpen();
      yield* work(dirfile);
    } catch (error) {
      if (error instanceof GetDataError && !error.message.includes(path))
        error.message = `In ${path}: ${error.message}`;
      throw error;
    } finally {
      if (dirfile && this.open.delete(dirfile)) await dirfile[Symbol.asyncDispose]();
    }
  }

  /** For short work, which is not worth opening the dirfile on a second thread. */
  async using<T>(path: string, work: (dirfile: Dirfile) => Promise<T>): Promise<T> {
    async function* once(dirfile: Dirfile): AsyncGenerator<T> {
      yield await work(dirfile);
    }
    const results: T[] = [];
    for await (const result of this.streaming(path, once, 1)) results.push(result);
    return results[0];
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const open = [...this.open];
    this.open.clear();
    await Promise.all(open.map((dirfile) => dirfile[Symbol.asyncDispose]()));
  }
}
