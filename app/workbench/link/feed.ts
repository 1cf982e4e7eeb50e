// Hands the link's events to the screen in batches, one batch at a time. The screen may be slow or suspended; the link
// and the recording never wait for it.
import type { Microseconds, TrafficEvent } from '../../../protocol/events.ts';
import type { Session } from '../../session/session.ts';
import { EVENT_PACKING, pack } from '../timeline/packing.ts';
import type { LinkStatus, LinkUpdate } from './messages.ts';

const GATHER_MS = 8;
/** An event costs the screen about as much as this many bytes do. A full batch takes it some ten milliseconds. */
const EVENT_WEIGHT = 1500;
const BATCH_WEIGHT = 2 * 1024 * 1024;
const LARGEST_BACKLOG = 32 * 1024 * 1024;

export class Feed {
  readonly #session: Session;
  readonly #send: (update: LinkUpdate) => void;
  readonly #status: () => LinkStatus;
  readonly #backlog: Uint8Array[] = [];
  #backlogBytes = 0;
  #batch: TrafficEvent[] = [];
  #batchWeight = 0;
  #skipped: { readonly t: Microseconds; bytes: number } | undefined;
  #quietUntil: Microseconds = 0;
  #isDue = false;
  #isAwaited = false;
  #timer: NodeJS.Timeout | undefined;

  constructor(session: Session, status: () => LinkStatus, send: (update: LinkUpdate) => void) {
    this.#session = session;
    this.#status = status;
    this.#send = send;
    session.link.listen({
      event: (event) => this.#add(event),
      changed: () => {
        this.#quietUntil = session.link.clock.now();
        this.changed();
      },
    });
  }

  /** The status has changed, or may have. */
  changed(): void {
    this.#isDue = true;
    if (this.#isAwaited) this.#timer ??= setTimeout(() => this.#sendNext(), GATHER_MS);
  }

  /** The screen is ready for a batch. */
  taken(): void {
    this.#isAwaited = true;
    if (this.#backlog.length > 0) this.#sendNext();
    else if (this.#isDue) this.changed();
  }

  #add(event: TrafficEvent): void {
    const length = 'bytes' in event ? event.bytes.length : 0;
    if (this.#backlogBytes > LARGEST_BACKLOG) this.#skipped ??= { t: event.t, bytes: 0 };
    if (this.#skipped) {
      this.#skipped.bytes += length;
      return;
    }
    this.#batch.push(event);
    this.#batchWeight += EVENT_WEIGHT + length;
    if (this.#batchWeight >= BATCH_WEIGHT) this.#sealBatch();
  }

  #sealBatch(): void {
    const packed = pack(this.#batch, EVENT_PACKING);
    this.#backlog.push(packed);
    this.#backlogBytes += packed.length;
    this.#batch = [];
    this.#batchWeight = 0;
  }

  #endSkipping(): void {
    if (!this.#skipped) return;
    const { t, bytes } = this.#skipped;
    const kept = this.#session.recordingPath && !this.#session.recordingFailure ? '; the recording has them' : '';
    this.#batch.push({ t, type: 'gap', lost: bytes, reason: `the screen fell behind${kept}` });
    this.#skipped = undefined;
  }

  #sendNext(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#backlog.length === 0) {
      this.#endSkipping();
      this.#sealBatch();
    }
    const events = this.#backlog.shift() as Uint8Array;
    this.#backlogBytes -= events.length;
    this.#isDue = this.#backlog.length > 0 || this.#batch.length > 0 || this.#skipped !== undefined;
    this.#isAwaited = false;
    this.#session.flushRecording();
    const quietUntil = this.#isDue ? undefined : this.#quietUntil;
    this.#send({ events, quietUntil, now: this.#session.link.clock.now(), status: this.#status() });
  }
}
