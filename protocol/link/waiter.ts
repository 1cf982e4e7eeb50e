import type { CancelTimer, Clock } from '../clock.ts';
import { Interrupted } from '../errors.ts';
import type { Microseconds } from '../events.ts';

/** Waits for conditions that events or the passing of time bring about. */
export class Waiter {
  readonly #clock: Clock;
  readonly #checks = new Set<() => void>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Has every wait look again. */
  wake(): void {
    for (const check of this.#checks) check();
  }

  /**
   * Resolves once the time that `readyAt` gives has come. While it has not, `watch` gives a time to look again.
   * Either may throw to end the wait.
   */
  until(readyAt: () => Microseconds, signal?: AbortSignal, watch?: () => Microseconds): Promise<void> {
    const waiting = new Promise<void>((resolve, reject) => {
      let timerAt: Microseconds = Infinity;
      let cancelTimer: CancelTimer | undefined;
      const end = (): void => {
        cancelTimer?.();
        this.#checks.delete(check);
        signal?.removeEventListener('abort', check);
      };
      const arm = (at: Microseconds): void => {
        if (at >= timerAt) return;
        cancelTimer?.();
        timerAt = at;
        cancelTimer = this.#clock.at(at, () => {
          timerAt = Infinity;
          check();
        });
      };
      const check = (): void => {
        try {
          const at = readyAt();
          if (at <= this.#clock.now()) {
            end();
            resolve();
          } else if (signal?.aborted) {
            throw new Interrupted();
          } else {
            arm(Math.min(at, watch?.() ?? Infinity));
          }
        } catch (error) {
          end();
          reject(error);
        }
      };
      this.#checks.add(check);
      signal?.addEventListener('abort', check);
      check();
    });
    return this.#clock.passUntil(waiting);
  }
}
