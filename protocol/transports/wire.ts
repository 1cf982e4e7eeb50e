// A wire is one opening of a real link, with only what differs between links. WireTransport adds what they share.

/** A wire calls none of these from inside one of its own methods, nor once `close` has resolved. */
export interface WireEvents {
  received(bytes: Uint8Array): void;
  /** There may be room again, or the backlog or CTS may have changed. */
  changed(): void;
  lost(reason: string): void;
}

/** It does not read until it is told to. */
export interface Wire {
  /** Bytes that were taken and are not yet known to have left. */
  readonly backlog: number;
  readonly cts?: boolean;
  /** The other end visibly forbids sending. */
  readonly stopped?: boolean;
  /** How long the backlog may stand still on a healthy link. */
  readonly patienceMs?: number;

  /** Hands over as many of the bytes as fit now, and returns their number. After fewer than all, `changed` follows. */
  take(bytes: Uint8Array): number;
  setReading(reading: boolean): void;
  /** Drops the backlog and never rejects. Afterwards `backlog` is what never left. */
  close(): Promise<void>;
}

/** Resolves to whether `work` settled in time. */
export function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false);
    const done = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    work.then(done, done);
  });
}

/** Printers answer USB reads with empty packets. Asking again is prompt after traffic, and rare when idle. */
export function pauseAfterEmptyRead(lastTrafficMs: number): number {
  return Math.min(40, Math.max(1, (performance.now() - lastTrafficMs) / 10));
}
