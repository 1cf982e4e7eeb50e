import { concatBytes, copyBytes } from '../bytes.ts';
import { REPLY_SILENCE } from '../catalog/timing.ts';
import { LONGEST_RUN } from '../codec/command-reader.ts';
import type { Microseconds } from '../events.ts';
import type { Draft } from './draft.ts';

/** Received bytes with no end of their own. Silence ends them, or their length. */
export class Run {
  readonly draft: Draft;
  /** `open` is a reply of unknown format. `adoptable` may yet turn out to answer an unfinished command. */
  kind: 'stray' | 'adoptable' | 'open' | 'malformed';
  readonly #limit: Microseconds;
  #pieces: Uint8Array[] = [];
  #length = 0;
  #lastAt: Microseconds = 0;

  constructor(draft: Draft, kind: Run['kind'], limit: Microseconds = Infinity) {
    this.draft = draft;
    this.kind = kind;
    this.#limit = limit;
  }

  get isFull(): boolean {
    return this.#length >= LONGEST_RUN;
  }

  get isReply(): boolean {
    return this.kind === 'open' || this.kind === 'malformed';
  }

  get endsAt(): Microseconds {
    return this.kind === 'adoptable' ? Infinity : Math.min(this.#limit, this.#lastAt + REPLY_SILENCE);
  }

  /** Returns how many bytes it took. */
  append(bytes: Uint8Array, from: number, to: number, t: Microseconds): number {
    const taken = Math.min(to - from, LONGEST_RUN - this.#length);
    this.#pieces.push(copyBytes(bytes, from, from + taken));
    this.#length += taken;
    this.#lastAt = t;
    return taken;
  }

  /** Brings the draft up to date. */
  publish(): void {
    this.draft.rx = concatBytes(this.#pieces);
    this.draft.repliedAt = this.#lastAt;
    this.#pieces = [this.draft.rx];
  }
}
