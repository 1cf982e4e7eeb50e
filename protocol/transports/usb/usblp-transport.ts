// Linux's printer device, /dev/usb/lp0. It needs no udev rule, and no driver is detached.
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { NO_BYTES } from '../../bytes.ts';
import { codeOf } from '../../errors.ts';
import { Descriptor, wouldBlock } from '../descriptor.ts';
import { portError } from '../port-errors.ts';
import { pauseAfterEmptyRead, type Wire, type WireEvents } from '../wire.ts';
import { WireTransport } from '../wire-transport.ts';
import { SMALLEST_PACKET, transferLength } from './transfer-length.ts';

/** The driver tells only when a whole transfer has left, so this bounds the error of the count. */
const LARGEST_TRANSFER = 1024;
/** The driver cannot clear a stall, so a fault that repeats will not pass. */
const MOST_FAULTS_IN_A_ROW = 5;

class UsblpWire implements Wire {
  /** The driver returns from a write while its transfer still runs, and closing would cancel that. */
  backlog = 0;
  readonly #number: number;
  readonly #descriptor: Descriptor;
  readonly #events: WireEvents;
  #reading = false;
  #pause: NodeJS.Timeout | undefined;
  #trafficAt = 0;
  #faults = 0;

  constructor(number: number, events: WireEvents) {
    this.#number = number;
    this.#events = events;
    this.#descriptor = new Descriptor(number, {
      received: (bytes) => {
        this.#trafficAt = performance.now();
        this.#faults = 0;
        events.received(bytes);
      },
      writable: () => this.#confirmTransfer(),
      empty: () => {
        this.#faults = 0;
        this.#pauseReading();
      },
      failed: (error) => this.#onFault(error),
    });
  }

  take(bytes: Uint8Array): number {
    if (this.backlog > 0) return 0;
    const length = transferLength(bytes.length, LARGEST_TRANSFER, SMALLEST_PACKET);
    this.backlog = this.#descriptor.write(bytes.subarray(0, length));
    this.#descriptor.awaitWritable();
    this.#trafficAt = performance.now();
    this.setReading(this.#reading);
    return this.backlog;
  }

  setReading(reading: boolean): void {
    clearTimeout(this.#pause);
    this.#reading = reading;
    this.#descriptor.setReading(reading);
  }

  async close(): Promise<void> {
    clearTimeout(this.#pause);
    this.#descriptor.stop();
    closeSync(this.#number);
  }

  /** An empty write reaches no printer. The driver refuses it for as long as the last transfer runs. */
  #confirmTransfer(): void {
    try {
      writeSync(this.#number, NO_BYTES);
    } catch (error) {
      if (wouldBlock(error)) this.#descriptor.awaitWritable();
      else this.#onFault(error);
      return;
    }
    this.backlog = 0;
    this.#events.changed();
  }

  #pauseReading(): void {
    clearTimeout(this.#pause);
    this.#descriptor.setReading(false);
    this.#pause = setTimeout(() => this.setReading(this.#reading), pauseAfterEmptyRead(this.#trafficAt));
  }

  #onFault(error: unknown): void {
    const code = codeOf(error);
    if (code === 'EIO' && ++this.#faults < MOST_FAULTS_IN_A_ROW) {
      this.#pauseReading();
      return;
    }
    this.#descriptor.stop();
    this.#events.lost(
      code === 'EIO'
        ? 'the printer was unplugged or keeps refusing reads. The target "usb" can clear a stall'
        : 'the printer was unplugged or switched off',
    );
  }
}

export class UsblpTransport extends WireTransport {
  readonly kind = 'usblp';
  readonly target: string;

  constructor(path: string) {
    super();
    this.target = path;
  }

  protected async openWire(events: WireEvents): Promise<Wire> {
    try {
      return new UsblpWire(openSync(this.target, constants.O_RDWR | constants.O_NONBLOCK), events);
    } catch (error) {
      throw portError(this.target, error);
    }
  }
}
