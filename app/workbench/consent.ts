// The user's answer to the question before a hazard.
import type { Input } from './input.ts';

/** Longer than the pause between two keys of one line. */
const AFTERTHOUGHT_MS = 600;

/** A y agrees only if no other text follows it, so that a `y 750` typed ahead does not. Any other text declines. */
export class Consent {
  readonly #answer: (yes: boolean) => void;
  #typed = '';
  #timer: NodeJS.Timeout | undefined;

  constructor(answer: (yes: boolean) => void) {
    this.#answer = answer;
  }

  take(input: Input): void {
    const key = input.kind === 'key' ? input.name : undefined;
    const typed = this.#typed + (input.text ?? '');
    if (key === 'Enter') this.#end(typed !== '');
    else if (key === undefined || key === 'Esc' || key === 'Ctrl-C' || key === 'Backspace') this.#end(false);
    else if (/^y(es?)?$/i.test(typed)) this.#awaitMore(typed);
    else if (typed !== '') this.#end(false);
  }

  #awaitMore(typed: string): void {
    this.#typed = typed;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#end(true), AFTERTHOUGHT_MS).unref();
  }

  #end(yes: boolean): void {
    clearTimeout(this.#timer);
    this.#typed = '';
    this.#answer(yes);
  }
}
