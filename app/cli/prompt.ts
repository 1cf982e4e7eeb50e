// Questions to the person at the printer. They go to standard error, and the answers come from standard input.
import { createInterface, type Interface } from 'node:readline';
import { Interrupted } from '../../protocol/errors.ts';
import { printMessage } from './output.ts';

export class Prompt {
  #reader: Interface | undefined;
  #lines: AsyncIterator<string> | undefined;

  /** Resolves to the answer, or to undefined if the input has ended. */
  async ask(question: string, signal?: AbortSignal): Promise<string | undefined> {
    if (signal?.aborted) throw new Interrupted();
    printMessage(question);
    this.#reader ??= createInterface({ input: process.stdin, terminal: false });
    this.#lines ??= this.#reader[Symbol.asyncIterator]();
    const stop = (): void => this.close();
    signal?.addEventListener('abort', stop);
    try {
      const { done, value } = await this.#lines.next();
      if (signal?.aborted) throw new Interrupted();
      return done ? undefined : value;
    } finally {
      signal?.removeEventListener('abort', stop);
    }
  }

  /** Only "y" and "yes" agree. */
  async confirm(question: string, signal?: AbortSignal): Promise<boolean> {
    return /^\s*y(es)?\s*$/i.test((await this.ask(`${question} [y/N]`, signal)) ?? '');
  }

  close(): void {
    this.#reader?.close();
    if (this.#reader) process.stdin.destroy();
  }
}
