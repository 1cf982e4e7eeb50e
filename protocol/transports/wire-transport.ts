// What all real links share: one running write, the flow reports, and an end that says what never left.
import { LinkError } from '../errors.ts';
import { type Flow, FREE_FLOW, type Transport, type TransportKind, type TransportListener } from './transport.ts';
import { type Wire, type WireEvents, within } from './wire.ts';

const PATIENCE_MS = 100;
const WATCH_INTERVAL_MS = 50;
/** A queue that keeps moving is reported this rarely, so that a long job does not fill the recording with notes. */
const QUEUE_REPORT_INTERVAL_MS = 1000;
/** How long `close` lets bytes leave that were handed over. */
const LINGER_MS = 300;

interface RunningWrite {
  rest: Uint8Array;
  resolve(): void;
  reject(error: LinkError): void;
}

interface Opening<W> {
  readonly wire: W;
  readonly listener: TransportListener;
}

export abstract class WireTransport<W extends Wire = Wire> implements Transport {
  abstract readonly kind: TransportKind;
  abstract readonly target: string;

  #opening: Opening<W> | undefined;
  #closing: Promise<unknown> = Promise.resolve();
  #write: RunningWrite | undefined;
  #reading = true;
  #reported: Flow = FREE_FLOW;
  #queueReportAt = Infinity;
  #backlog = 0;
  /** When the queue last moved. Undefined while it is empty. */
  #movedAt: number | undefined;
  #watch: NodeJS.Timeout | undefined;
  #waiters: (() => void)[] = [];
  #onLingerChange: (() => void) | undefined;

  /** Rejects with a LinkError that names the remedy. */
  protected abstract openWire(events: WireEvents): Promise<W>;

  async open(listener: TransportListener): Promise<void> {
    await this.#closing;
    let opening: Opening<W> | undefined;
    let lossMeanwhile: string | undefined;
    const isCurrent = (): boolean => opening !== undefined && opening === this.#opening;
    const wire = await this.openWire({
      received: (bytes) => isCurrent() && listener.received(bytes),
      changed: () => (isCurrent() ? this.#pump() : this.#onLingerChange?.()),
      lost: (reason) => {
        lossMeanwhile = reason;
        if (isCurrent()) this.#lose(reason);
      },
    });
    if (lossMeanwhile !== undefined) {
      await wire.close();
      throw new LinkError(`Cannot open ${this.target}: ${lossMeanwhile}.`);
    }
    opening = { wire, listener };
    this.#opening = opening;
    this.#reported = FREE_FLOW;
    wire.setReading(this.#reading);
    setImmediate(() => this.#pump());
  }

  write(bytes: Uint8Array): Promise<void> {
    if (!this.#opening) return Promise.reject(this.#closedError());
    return new Promise((resolve, reject) => {
      this.#write = { rest: bytes, resolve, reject };
      this.#pump();
    });
  }

  abandonWrite(): void {
    this.#write?.resolve();
    this.#write = undefined;
    this.#report();
  }

  setReading(reading: boolean): void {
    this.#reading = reading;
    this.#opening?.wire.setReading(reading);
  }

  settle(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiters.push(resolve);
      this.#report();
    });
  }

  async close(): Promise<number> {
    const wire = this.#opening?.wire;
    if (!wire) return this.#closing.then(() => 0);
    const unwritten = this.#end();
    const closing = this.#linger(wire).then(() => wire.close());
    this.#closing = closing;
    await closing;
    return unwritten + wire.backlog;
  }

  /** The wire, for what only one kind of link can do. */
  protected get wire(): W {
    if (!this.#opening) throw this.#closedError();
    return this.#opening.wire;
  }

  #closedError(): LinkError {
    return new LinkError(`The link to ${this.target} is closed.`);
  }

  #pump(): void {
    for (let write = this.#write; write && this.#opening; write = this.#write) {
      if (write.rest.length > 0) {
        const { wire, listener } = this.#opening;
        const { rest } = write;
        const taken = wire.take(rest);
        if (taken === 0) break;
        write.rest = rest.subarray(taken);
        this.#movedAt = undefined;
        listener.sent(taken === rest.length ? rest : rest.subarray(0, taken));
      } else {
        this.#write = undefined;
        write.resolve();
      }
    }
    this.#report();
  }

  #report(): void {
    const queued = this.#opening ? this.#reportFlow(this.#opening) : 0;
    if (queued > 0) {
      this.#watch ??= setTimeout(() => {
        this.#watch = undefined;
        this.#report();
      }, WATCH_INTERVAL_MS);
    }
    if (this.#waiters.length > 0 && (queued === 0 || this.#reported.queued > 0)) {
      for (const resolve of this.#waiters.splice(0)) resolve();
    }
  }

  /** Returns the number of queued bytes, whether or not it was worth a report. */
  #reportFlow({ wire, listener }: Opening<W>): number {
    const { backlog, cts, stopped = false, patienceMs = PATIENCE_MS } = wire;
    const queued = backlog + (this.#write?.rest.length ?? 0);
    const now = performance.now();
    if (queued === 0 || backlog < this.#backlog) this.#movedAt = undefined;
    if (queued > 0) this.#movedAt ??= now;
    this.#queueReportAt = queued === 0 ? Infinity : Math.min(this.#queueReportAt, now + QUEUE_REPORT_INTERVAL_MS);
    this.#backlog = backlog;
    const held = stopped || now - (this.#movedAt ?? now) > patienceMs;
    const last = this.#reported;
    const queueIsNews = queued !== last.queued && (held || queued === 0 || now >= this.#queueReportAt);
    if (held !== last.held || cts !== last.cts || queueIsNews) {
      this.#reported = cts === undefined ? { held, queued } : { held, cts, queued };
      this.#queueReportAt = queued === 0 ? Infinity : now + QUEUE_REPORT_INTERVAL_MS;
      listener.flow(this.#reported);
    }
    return queued;
  }

  async #linger(wire: W): Promise<void> {
    if (wire.backlog === 0) return;
    const emptied = new Promise<void>((resolve) => {
      this.#onLingerChange = (): void => void (wire.backlog === 0 && resolve());
    });
    await within(LINGER_MS, emptied);
    this.#onLingerChange = undefined;
  }

  #lose(reason: string): void {
    const { wire, listener } = this.#opening as Opening<W>;
    const unsent = this.#end() + wire.backlog;
    this.#closing = wire.close();
    listener.lost(reason, unsent);
  }

  /** Returns how many bytes of the running write were never handed over. */
  #end(): number {
    const write = this.#write;
    this.#opening = undefined;
    this.#write = undefined;
    this.#movedAt = undefined;
    this.#queueReportAt = Infinity;
    clearTimeout(this.#watch);
    this.#watch = undefined;
    this.#report();
    write?.reject(this.#closedError());
    return write?.rest.length ?? 0;
  }
}
