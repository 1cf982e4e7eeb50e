// Reads and writes a non-blocking descriptor on this thread, so each byte's time and order are exact.
import { readSync, writeSync } from 'node:fs';
import { copyBytes } from '../bytes.ts';
import { codeOf } from '../errors.ts';
import { loadPoller, type NativePoller } from './native.ts';

const READABLE = 1;
const WRITABLE = 2;
const HUNG_UP = 4;

const BUFFER = Buffer.allocUnsafeSlow(64 * 1024);
/** After a shorter read, another would most likely find nothing. */
const WORTH_READING_ON = 1024;
const FALLBACK_INTERVAL_MS = 10;

export interface DescriptorEvents {
  received(bytes: Uint8Array): void;
  writable(): void;
  /** A read gave no bytes and no error. On a terminal that means its other end is gone. */
  empty(): void;
  failed(error: unknown): void;
}

export function wouldBlock(error: unknown): boolean {
  const code = codeOf(error);
  return code === 'EAGAIN' || code === 'EINTR';
}

function timerPoller(callback: (error: null, events: number) => void): NativePoller {
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => clearTimeout(timer);
  const poll = (events: number): void => {
    stop();
    timer = setTimeout(callback, FALLBACK_INTERVAL_MS, null, events & ~HUNG_UP);
  };
  return { poll, stop };
}

/** It does not own the descriptor: stop it, then close that. */
export class Descriptor {
  readonly #number: number;
  readonly #events: DescriptorEvents;
  readonly #poller: NativePoller;
  #wanted = HUNG_UP;
  #stopped = false;

  constructor(number: number, events: DescriptorEvents) {
    this.#number = number;
    this.#events = events;
    // The poller calls back outside Node's callback scope, where Node 26 would leave promises waiting for a timer.
    const onEvent = (error: Error | null, fired = 0): void => void setImmediate(() => this.#handle(error, fired));
    const Poller = loadPoller();
    this.#poller = Poller ? new Poller(number, onEvent) : timerPoller(onEvent);
  }

  /** Returns how many bytes the operating system took. After fewer than all, `writable` or `failed` follows. */
  write(bytes: Uint8Array): number {
    let written = 0;
    try {
      if (!this.#stopped) written = writeSync(this.#number, bytes);
    } catch (error) {
      if (!wouldBlock(error)) setImmediate(() => this.#stopped || this.#events.failed(error));
    }
    if (written < bytes.length) this.awaitWritable();
    return written;
  }

  awaitWritable(): void {
    this.#watch(this.#wanted | WRITABLE);
  }

  setReading(reading: boolean): void {
    this.#watch(reading ? this.#wanted | READABLE : this.#wanted & ~READABLE);
  }

  /** Delivers what has arrived. Returns whether anything had. */
  read(): boolean {
    let length = 0;
    try {
      for (let got = WORTH_READING_ON; got >= WORTH_READING_ON && length < BUFFER.length; length += got) {
        got = readSync(this.#number, BUFFER, length, BUFFER.length - length, null);
      }
    } catch (error) {
      // After bytes, the error comes again with the next read.
      if (length === 0) {
        if (!wouldBlock(error)) this.#events.failed(error);
        return false;
      }
    }
    if (length === 0) this.#events.empty();
    else this.#events.received(copyBytes(BUFFER, 0, length));
    return length > 0;
  }

  stop(): void {
    if (!this.#stopped) this.#poller.stop();
    this.#stopped = true;
  }

  /** The poller keeps only the last request, so each names every event. Else a blocked write would stop reception. */
  #watch(events: number): void {
    this.#wanted = events;
    if (!this.#stopped) this.#poller.poll(events);
  }

  #handle(error: Error | null, fired: number): void {
    if (this.#stopped) return;
    const isEnding = error !== null || (fired & HUNG_UP) !== 0;
    const gotBytes = (isEnding || (fired & this.#wanted & READABLE) !== 0) && this.read();
    if (error && !gotBytes && !this.#stopped) this.#events.failed(error);
    const isWritable = (fired & this.#wanted & WRITABLE) !== 0;
    this.#watch(isWritable ? this.#wanted & ~WRITABLE : this.#wanted);
    if (isWritable && !this.#stopped) this.#events.writable();
  }
}
