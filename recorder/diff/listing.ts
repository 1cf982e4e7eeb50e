/** A list whose items are made on demand, because there may be a million and a report shows fifty. */
export class Listing<T> implements Iterable<T> {
  readonly length: number;
  readonly #make: (at: number) => T;

  constructor(length: number, make: (at: number) => T) {
    this.length = length;
    this.#make = make;
  }

  at(at: number): T | undefined {
    return at >= 0 && at < this.length ? this.#make(at) : undefined;
  }

  slice(from = 0, to: number = this.length): T[] {
    const start = Math.max(0, from);
    return Array.from({ length: Math.max(0, Math.min(to, this.length) - start) }, (_, at) => this.#make(start + at));
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let at = 0; at < this.length; at++) yield this.#make(at);
  }

  /** Gives the items with a key, which `keyAt` tells without making them. */
  groupedBy<Key>(keyAt: (at: number) => Key): (key: Key) => Listing<T> {
    let groups: Map<Key, number[]> | undefined;
    return (key) => {
      if (!groups) {
        groups = new Map();
        for (let at = 0; at < this.length; at++) {
          const own = keyAt(at);
          if (!groups.get(own)?.push(at)) groups.set(own, [at]);
        }
      }
      const members = groups.get(key) ?? [];
      return new Listing(members.length, (at) => this.#make(members[at] as number));
    };
  }

  toJSON(): T[] {
    return this.slice();
  }
}
