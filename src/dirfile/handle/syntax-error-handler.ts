// Asks `onSyntaxError` about lines that do not parse, and remembers its decisions, so that
// parsing an edited text goes the same way without asking again.
import path from 'node:path';
import * as gd from '../../c/index.js';
import type { Settings } from '../basics/settings.js';

type Decision = ReturnType<NonNullable<Settings['onSyntaxError']>>;

const keyOf = (file: string, line: string): string => `${path.basename(file)}\n${line.trim()}`;

export class SyntaxErrorHandler {
  private readonly decisions: Map<string, Decision>;

  /** In the fragments of `parsedBefore` only the decisions of `earlier` count: any other error there comes from an edit. */
  constructor(
    private readonly ask: Settings['onSyntaxError'],
    earlier?: SyntaxErrorHandler,
    private readonly parsedBefore: ReadonlySet<string> = new Set(),
  ) {
    this.decisions = new Map(earlier?.decisions);
  }

  get hasDecisions(): boolean {
    return this.decisions.size > 0;
  }

  /** The line at which parsing stopped, if it did. */
  fatalLine?: string;

  readonly callback: gd.gd_parser_callback_t = (data) => {
    const action = this.answer(data);
    if (action === gd.GD_SYNTAX_ABORT) this.fatalLine ??= data.line.replace(/\r?\n$/, '');
    return action;
  };

  wasSkipped(file: string, line: string): boolean {
    return this.decisions.get(keyOf(file, line)) === 'ignore';
  }

  parsedAs(file: string, line: string): string {
    const decision = this.decisions.get(keyOf(file, line));
    return typeof decision === 'object' ? this.parsedAs(file, decision.line) : line;
  }

  private answer(data: gd.gd_parser_data_t): number {
    if (!this.ask) return gd.GD_SYNTAX_ABORT;
    const { filename, linenum, dirfile } = data;
    const line = data.line.replace(/\r?\n$/, '');
    const decision = this.parsedBefore.has(filename)
      ? (this.decisions.get(keyOf(filename, line)) ?? 'abort')
      : this.ask({ path: filename, lineNumber: linenum, line, message: gd.gd_error_string(dirfile) });
    if (decision === 'abort') return gd.GD_SYNTAX_ABORT;
    if (decision !== 'ignore' && typeof decision?.line !== 'string') {
      throw new TypeError("onSyntaxError must return 'ignore', 'abort' or { line }");
    }
    // A replacement that leads back to the same line would be parsed for ever.
    if (decision !== 'ignore' && this.parsedAs(filename, decision.line).trim() === line.trim())
      return gd.GD_SYNTAX_ABORT;
    this.decisions.set(keyOf(filename, line), decision);
    if (decision === 'ignore') return gd.GD_SYNTAX_IGNORE;
    data.line = decision.line;
    return gd.GD_SYNTAX_RESCAN;
  }
}
