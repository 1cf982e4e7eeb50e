import { setImmediate as nextTurn } from 'node:timers/promises';

/** Short enough that a key which comes meanwhile is not felt to wait. */
const SLICE_MS = 8;

/** Paces long work on the thread that also answers keys: ask `isOver` often, and await `next` when it is. */
export class Slices {
  #endsAt: number = performance.now() + SLICE_MS;

  get isOver(): boolean {
    return performance.now() >= this.#endsAt;
  }

  async next(): Promise<void> {
    await nextTurn();
    this.#endsAt = performance.now() + SLICE_MS;
  }
}
