import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { createInterface } from 'node:readline';
import { endProgram, startProgram } from '../host/commands.js';
import { onInterruption } from '../host/interruption.js';
import { type Adapter, AdapterError, excerpt, type Request } from './protocol.js';

/** Options for an adapter that is a separate program. */
export interface ProcessOptions {
  /** How many milliseconds to wait for one answer before the adapter counts as hung. Default: 10,000. */
  timeout?: number;
  /** The program's environment. Default: that of this process. */
  env?: NodeJS.ProcessEnv;
  /** Is given each request after `> `, each answer after `< `, and each line of the program's standard error after `! `. */
  onTrace?(line: string): void;
}

const LONGEST_LINE = 2 ** 28;
const STDERR_KEPT = 2000;

/** An adapter that is a program. It reads one request from each line of its input, and prints one line in answer. */
export class ProcessAdapter implements Adapter {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly timeout: number;
  private partialLine = '';
  private stderr = '';
  private waiting?: { resolve(answer: unknown): void; reject(error: Error): void };
  private failure?: AdapterError;
  /** Removes the Ctrl-C handler, which is needed because the terminal does not signal the adapter's process group. */
  private readonly forget: () => void;

  constructor(command: readonly string[], { timeout = 10_000, env, onTrace }: ProcessOptions = {}) {
    this.timeout = timeout;
    this.child = startProgram(command, env);
    this.forget = onInterruption(() => this.stop());
    this.child.on('error', (error) => this.fail(`could not start ${command[0]}: ${error.message}`));
    this.child.on('close', (status, signal) =>
      this.fail(signal ? `the adapter was ended by ${signal}` : `the adapter exited with status ${status}`),
    );
    // A broken pipe is reported by the exit that causes it.
    this.child.stdin.on('error', () => {});
    this.child.stdout.setEncoding('utf8').on('data', (text: string) => this.receive(text));
    this.child.stderr
      .setEncoding('utf8')
      .on('data', (text: string) => (this.stderr = (this.stderr + text).slice(-STDERR_KEPT)));
    if (onTrace) createInterface({ input: this.child.stderr }).on('line', (line) => onTrace(`! ${line}`));
  }

  async send(request: Request): Promise<unknown> {
    if (this.failure) throw this.failure;
    const timer = setTimeout(
      () => this.fail(`the adapter gave no answer within ${this.timeout / 1000} s`),
      this.timeout,
    );
    try {
      return await new Promise((resolve, reject) => {
        this.waiting = { resolve, reject };
        this.child.stdin.write(`${JSON.stringify(request)}\n`);
      });
    } finally {
      clearTimeout(timer);
    }
  }

  stop(): void {
    this.fail('the adapter was stopped');
  }

  private receive(text: string): void {
    const lines = text.split('\n');
    lines[0] = this.partialLine + lines[0];
    this.partialLine = lines.pop() ?? '';
    if (this.partialLine.length > LONGEST_LINE) this.fail('the adapter printed a line without end');
    for (const line of lines) this.deliver(line);
  }

  private deliver(line: string): void {
    const { waiting } = this;
    if (!waiting) return this.fail(`the adapter printed a line that was not asked for: ${excerpt(line)}`);
    try {
      waiting.resolve(JSON.parse(line));
      this.waiting = undefined;
    } catch {
      this.fail(`the adapter printed a line that is not JSON: ${excerpt(line)}`);
    }
  }

  private fail(reason: string): void {
    if (this.failure) return;
    this.failure = new AdapterError(
      this.stderr.trim() ? `${reason}; its standard error ends:\n${this.stderr.trimEnd()}` : reason,
    );
    this.forget();
    this.waiting?.reject(this.failure);
    const { stdin, stdout, stderr } = this.child;
    for (const pipe of [stdin, stdout, stderr]) pipe.destroy();
    endProgram(this.child);
  }
}
