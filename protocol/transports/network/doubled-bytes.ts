import { IAC } from './telnet.ts';

/** More than a socket can have unconfirmed without reporting it as its backlog. */
const ALWAYS_KEPT = 8192;

/** Where in a Telnet stream an FF was doubled, so that a backlog can be told in the user's bytes. */
export class DoubledBytes {
  #written = 0;
  #offsets: number[] = [];

  /** Notes bytes that were written as they are. */
  addPlain(length: number): void {
    this.#written += length;
  }

  /** Notes that `length` bytes of the escaped `data` were written. Returns how many of `data` they begin or hold. */
  addEscaped(data: Uint8Array, length: number): { readonly taken: number; readonly endsInPair: boolean } {
    let taken = 0;
    let covered = 0;
    for (; covered < length; covered++) {
      if (data[taken++] === IAC) this.#offsets.push(this.#written + covered++);
    }
    this.#written += length;
    return { taken, endsInPair: covered > length };
  }

  /** How many of the last `backlog` bytes are mere doubles. */
  among(backlog: number): number {
    this.#offsets.splice(0, this.#countBefore(this.#written - Math.max(backlog, ALWAYS_KEPT)));
    return backlog === 0 ? 0 : this.#offsets.length - this.#countBefore(this.#written - backlog);
  }

  #countBefore(start: number): number {
    const index = this.#offsets.findIndex((offset) => offset >= start);
    return index < 0 ? this.#offsets.length : index;
  }
}
