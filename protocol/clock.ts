import { type Microseconds, MS } from './events.ts';

export type CancelTimer = () => void;

/** The only source of time for the link and the simulator, so that both can run on virtual time. */
export interface Clock {
  now(): Microseconds;
  /** Calls back once `now()` has reached `time`, and never from inside this call. */
  at(time: Microseconds, callback: () => void): CancelTimer;
  /** Lets time pass until `work` settles. Virtual time stands still outside this call. */
  passUntil<T>(work: Promise<T>): Promise<T>;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class RealClock implements Clock {
  readonly #startMs: number = performance.now();

  now(): Microseconds {
    return Math.floor((performance.now() - this.#startMs) * MS);
  }

  at(time: Microseconds, callback: () => void): CancelTimer {
    // Node's timers may fire up to a millisecond early.
    const arm = (): NodeJS.Timeout =>
      setTimeout(
        () => {
          if (this.now() >= time) callback();
          else timer = arm();
        },
        Math.min(LONGEST_TIMER_MS, Math.max(0, Math.ceil((time - this.now()) / MS))),
      );
    let timer = arm();
    return () => clearTimeout(timer);
  }

  passUntil<T>(work: Promise<T>): Promise<T> {
    return work;
  }
}

interface VirtualTimer {
  readonly time: Microseconds;
  readonly callback: () => void;
}

/** Jumps from timer to timer while somebody waits, so that a minute's script takes milliseconds. */
export class VirtualClock implements Clock {
  #now: Microseconds = 0;
  #waiters = 0;
  #ticking = false;
  readonly #timers: VirtualTimer[] = [];

  now(): Microseconds {
    return this.#now;
  }

  at(time: Microseconds, callback: () => void): CancelTimer {
    const timer = { time: Math.max(this.#now, Math.ceil(time)), callback };
    this.#timers.splice(this.#timers.findLastIndex((other) => other.time <= timer.time) + 1, 0, timer);
    this.#scheduleTick();
    return () => {
      const position = this.#timers.indexOf(timer);
      if (position >= 0) this.#timers.splice(position, 1);
    };
  }

  async passUntil<T>(work: Promise<T>): Promise<T> {
    this.#waiters++;
    this.#scheduleTick();
    try {
      return await work;
    } finally {
      this.#waiters--;
    }
  }

  #scheduleTick(): void {
    if (this.#ticking || this.#waiters === 0) return;
    this.#ticking = true;
    // An immediate runs only after every promise has had its turn, so nobody misses a moment.
    setImmediate(() => {
      this.#ticking = false;
      const timer = this.#waiters > 0 ? this.#timers.shift() : undefined;
      if (!timer) return;
      this.#now = timer.time;
      this.#scheduleTick();
      timer.callback();
    });
  }
}
