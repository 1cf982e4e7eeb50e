import type { Endpoint, LibUSBException, Transfer } from 'usb';
import { messageOf } from '../../errors.ts';
import { pauseAfterEmptyRead, type Wire, type WireEvents, within } from '../wire.ts';
import { transferLength } from './transfer-length.ts';

const STALLED = 4;
const NO_DEVICE = 5;

const LARGEST_TRANSFER = 4096;
const MOST_STALLS_IN_A_ROW = 5;
const CANCEL_WAIT_MS = 200;

export interface UsbChannel {
  readonly out: Endpoint;
  /** Absent on a printer that cannot answer. */
  readonly in: Endpoint | undefined;
  /** Gives the interface back to the kernel's driver and closes the device. */
  release(): Promise<void>;
}

interface Outcome {
  readonly error: LibUSBException | undefined;
  readonly length: number;
}

export class UsbWire implements Wire {
  backlog = 0;
  readonly #channel: UsbChannel;
  readonly #events: WireEvents;
  readonly #transfers = new Set<Transfer>();
  #writing: Promise<void> | undefined;
  #reading: Promise<void> | undefined;
  #wantsToRead = false;
  #isClosed = false;
  #trafficAt = 0;
  #endPause: (() => void) | undefined;

  constructor(channel: UsbChannel, events: WireEvents) {
    this.#channel = channel;
    this.#events = events;
  }

  take(bytes: Uint8Array): number {
    if (this.backlog > 0) return 0;
    const length = transferLength(bytes.length, LARGEST_TRANSFER, this.#channel.out.descriptor.wMaxPacketSize);
    const slice = Buffer.from(bytes.subarray(0, length));
    this.backlog = slice.length;
    this.#writing = this.#write(slice).catch((error: unknown) => this.#lose(error));
    return slice.length;
  }

  setReading(reading: boolean): void {
    this.#wantsToRead = reading;
    const endpoint = this.#channel.in;
    if (reading && endpoint) this.#reading ??= this.#read(endpoint).catch((error: unknown) => this.#lose(error));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#endPause?.();
    for (const transfer of this.#transfers) {
      try {
        transfer.cancel();
      } catch {
        // An unplugged device has ended it already.
      }
    }
    await within(CANCEL_WAIT_MS, Promise.all([this.#writing, this.#reading]));
    await this.#channel.release();
  }

  /** After a stall only the bytes that the printer did not take are offered again. */
  async #write(slice: Buffer): Promise<void> {
    for (let stalls = 0; this.backlog > 0 && !this.#isClosed; ) {
      const { error, length } = await this.#transfer(this.#channel.out, slice.subarray(slice.length - this.backlog));
      this.backlog -= length;
      stalls = length > 0 ? 0 : stalls + 1;
      if (error) await this.#recover(this.#channel.out, error, stalls);
    }
    this.#trafficAt = performance.now();
    this.#endPause?.();
    if (!this.#isClosed) this.#events.changed();
  }

  /** One packet at a time: a longer transfer would sit on a reply that exactly fills its packets. */
  async #read(endpoint: Endpoint): Promise<void> {
    for (let stalls = 0; this.#wantsToRead && !this.#isClosed; ) {
      const buffer = Buffer.alloc(endpoint.descriptor.wMaxPacketSize);
      const { error, length } = await this.#transfer(endpoint, buffer);
      stalls = error && length === 0 ? stalls + 1 : 0;
      if (length > 0 && !this.#isClosed) {
        this.#trafficAt = performance.now();
        this.#events.received(buffer.subarray(0, length));
      }
      if (error) await this.#recover(endpoint, error, stalls);
      if (length === 0 && !this.#isClosed) await this.#pause();
    }
    this.#reading = undefined;
  }

  #pause(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, pauseAfterEmptyRead(this.#trafficAt));
      this.#endPause = (): void => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  #transfer(endpoint: Endpoint, buffer: Buffer): Promise<Outcome> {
    return new Promise((resolve) => {
      const transfer = endpoint.makeTransfer(0, (error, _buffer, length) => {
        this.#transfers.delete(transfer);
        resolve({ error, length });
      });
      transfer.submit(buffer);
      this.#transfers.add(transfer);
    });
  }

  async #recover(endpoint: Endpoint, error: LibUSBException, stalls: number): Promise<void> {
    if (this.#isClosed) return;
    if (error.errno !== STALLED || stalls >= MOST_STALLS_IN_A_ROW) throw error;
    await new Promise<void>((resolve, reject) =>
      endpoint.clearHalt((failure) => (failure ? reject(failure) : resolve())),
    );
  }

  #lose(error: unknown): void {
    if (this.#isClosed) return;
    const { errno } = error as LibUSBException;
    const detail = errno === NO_DEVICE ? '' : ` (${messageOf(error)})`;
    this.#events.lost(
      errno === STALLED
        ? 'the printer keeps refusing transfers (its endpoint stalls). Switch it off and on'
        : `the printer was unplugged or switched off${detail}`,
    );
  }
}
