// What `onSyntaxError` has said, so that parsing an edited text goes the same way without asking again.
import path from 'node:path';
import * as gd from '../../c/index.js';
import type { Settings } from '../basics/settings.js';

type Verdict = ReturnType<NonNullable<Settings['onSyntaxError']>>;

const keyOf = (file: string, line: string): string => `${path.basename(file)}\n${line.trim()}`;

export class Verdicts {
  private readonly given: Map<string, Verdict>;

  /** The fragments in `settled` have been parsed before, with the verdicts `earlier`: any other error there is new. */
  constructor(
    private readonly ask: Settings['onSyntaxError'],
    earlier?: Verdicts,
    private readonly settled: ReadonlySet<string> = new Set(),
  ) {
    this.given = new Map(earlier?.given);
  }

  get anyGiven(): boolean {
    return this.given.size > 0;
  }

  /** The line at which parsing stopped, if it did. */
  fatalLine?: string;

  readonly callback: gd.gd_parser_callback_t = (data) => {
    const action = this.answer(data);
    if (action === gd.GD_SYNTAX_ABORT) this.fatalLine ??= data.line.replace(/\r?\n$/, '');
    return action;
  };

  wasSkipped(file: string, line: string): boolean {
    return this.given.get(keyOf(file, line)) === 'ignore';
  }

  parsedAs(file: string, line: string): string {
    const verdict = this.given.get(keyOf(file, line));
    return typeof verdict === 'object' ? this.parsedAs(file, verdict.line) : line;
  }

  private answer(data: gd.gd_parser_data_t): number {
    if (!this.ask) return gd.GD_SYNTAX_ABORT;
    const { filename, linenum, dirfile } = data;
    const line = data.line.replace(/\r?\n$/, '');
    const verdict = this.settled.has(filename)
      ? (this.given.get(keyOf(filename, line)) ?? 'abort')
      : this.ask({ path: filename, lineNumber: linenum, line, message: gd.gd_error_string(dirfile) });
    if (verdict === 'abort') return gd.GD_SYNTAX_ABORT;
    if (verdict !== 'ignore' && typeof verdict?.line !== 'string') {
      throw new TypeError("onSyntaxError must return 'ignore', 'abort' or { line }");
    }
    // A line that comes back to itself would be parsed for ever.
    if (verdict !== 'ignore' && this.parsedAs(filename, verdict.line).trim() === line.trim()) return gd.GD_SYNTAX_ABORT;
    this.given.set(keyOf(filename, line), verdict);
    if (verdict === 'ignore') return gd.GD_SYNTAX_IGNORE;
    data.line = verdict.line;
    return gd.GD_SYNTAX_RESCAN;
  }
}
