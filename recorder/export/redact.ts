// Masks card data in a stream of events. An event is held back until the exchanges that own its bytes are final, and
// none of its bytes is passed on unless such an exchange vouches for it.
import { toLatin1 } from '../../protocol/bytes.ts';
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import type { FixedReply } from '../../protocol/catalog/spec.ts';
import { REPLY_SILENCE, TERMINATOR_WAIT } from '../../protocol/catalog/timing.ts';
import { NEEDS_MORE } from '../../protocol/codec/digits.ts';
import { readReply } from '../../protocol/codec/reply-reader.ts';
import { Conversation } from '../../protocol/conversation/conversation.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import {
  DEFAULT_TIMEOUT_MS,
  type Microseconds,
  MS,
  type TrafficEvent,
  type TrafficTraits,
} from '../../protocol/events.ts';
import { entriesOf } from '../entries.ts';
import type { Recording } from '../recording.ts';
import { isDigit, LETTER, maskCommand, maskReply } from './redact-bytes.ts';
import { createNoteRedactor, redactHeader } from './redact-notes.ts';
import { Overtaking } from './redact-overtaking.ts';

const STRIPE_REPLY: FixedReply = { kind: 'stripe', terminator: 'none' };
/** How every stripe write begins, even one too broken to be read. */
const STRIPE_WRITE = '\x1b$Mw';
/** A reply is held back for what may follow it, but not behind more commands than this. */
const MOST_WAITING = 256;

/** The bytes of one event, as they will be written. */
interface Slot {
  readonly offset: number;
  readonly bytes: Uint8Array;
  unwritten: number;
}

/** The held events of one direction. */
class Slots {
  readonly #slots: Slot[] = [];
  #offset = 0;

  add(length: number): Slot {
    const slot = { offset: this.#offset, bytes: new Uint8Array(length).fill(LETTER), unwritten: length };
    this.#slots.push(slot);
    this.#offset += length;
    return slot;
  }

  write(offset: number, bytes: Uint8Array): void {
    for (const slot of this.#slots) {
      if (slot.offset >= offset + bytes.length) break;
      const [from, to] = [
        Math.max(offset, slot.offset),
        Math.min(offset + bytes.length, slot.offset + slot.bytes.length),
      ];
      if (from >= to) continue;
      slot.bytes.set(bytes.subarray(from - offset, to - offset), from - slot.offset);
      slot.unwritten -= to - from;
    }
    while (this.#slots[0] && this.#slots[0].unwritten <= 0) this.#slots.shift();
  }
}

function readsStripe({ spec }: Exchange): boolean {
  return spec?.reply?.kind === 'stripe';
}

function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte <= 0x7e;
}

function isUnread({ outcome, lateFor, fields, rx }: Exchange): boolean {
  const isLateReply = lateFor !== undefined && Object.keys(fields).length > 0;
  return rx.some(isPrintable) && ((outcome === 'unsolicited' && !isLateReply) || outcome === 'malformed');
}

/** Replies have no framing, so card data that comes out of turn can be taken for the reply to another query. */
class Suspicion {
  readonly #timed: boolean;
  readonly #timeout: Microseconds;
  /** What has come of a stripe reply that was given up on. */
  #owed: number[] | undefined;
  /** A query before this time did not wait for that reply. */
  #owedUntil: Microseconds = 0;

  constructor({ timed, timeoutMs = DEFAULT_TIMEOUT_MS }: TrafficTraits) {
    this.#timed = timed !== false;
    this.#timeout = timeoutMs * MS;
  }

  /** Call it for each exchange in order. */
  isOwedData(exchange: Exchange): boolean {
    const { rx, outcome, lateFor } = exchange;
    if (readsStripe(exchange)) {
      this.#owedUntil = exchange.sentAt + this.#timeout;
      this.#owed = outcome === 'answered' ? undefined : outcome === 'timeout' ? [...rx] : [];
      return false;
    }
    const owed = this.#owed;
    if (!owed || (rx[0] ?? 0) < 0x20 || (owed.length === 0 && !isDigit(rx[0]))) return false;
    if (owed.length === 0 && !lateFor && outcome === 'answered' && exchange.command !== 'status') {
      // A fatal error silences the reader (p48), and then its code is what the recording is shared for.
      const mayBeData = exchange.t < this.#owedUntil && exchange.command !== 'error-code';
      if (!mayBeData) return exchange.uncertain;
    }
    owed.push(...rx);
    if (readReply(STRIPE_REPLY, owed) !== NEEDS_MORE) this.#owed = undefined;
    return true;
  }

  /** Whether `reply` and `unread` may be pieces of one burst. */
  borders(reply: Exchange, unread: Exchange): boolean {
    if (!isUnread(unread) || unread.rx.length < 2) return false;
    const [first, second] = reply.rxOffset < unread.rxOffset ? [reply, unread] : [unread, reply];
    if (first.rxOffset + first.rx.length !== second.rxOffset) return false;
    const mayBeData = unread.outcome === 'unsolicited' ? isPrintable : isDigit;
    if (reply.command === 'status' && !mayBeData(reply.rx[0] as number)) return false;
    if (first.terminatorLength > 0) return false;
    // A malformed reply had a query of its own, so it takes more to make it the rest of another.
    const silence = unread.outcome === 'malformed' ? TERMINATOR_WAIT : REPLY_SILENCE;
    return !this.#timed || second.t - (first.repliedAt ?? first.t) < silence;
  }
}

class Redactor {
  readonly #catalog: Catalog;
  readonly #conversation: Conversation;
  readonly #redactNote: ReturnType<typeof createNoteRedactor>;
  readonly #suspicion: Suspicion;
  readonly #overtaking: Overtaking;
  readonly #slots = { tx: new Slots(), rx: new Slots() };
  readonly #held: { readonly event: TrafficEvent; readonly slot?: Slot }[] = [];
  /** The latest exchange that received anything. Its mask depends on the next. */
  #latest: { readonly exchange: Exchange; suspect: boolean; waiting: number } | undefined;

  constructor({ header }: Recording, catalog: Catalog) {
    this.#catalog = catalog;
    this.#redactNote = createNoteRedactor(catalog);
    this.#suspicion = new Suspicion(header);
    this.#overtaking = new Overtaking(catalog, header.timed !== false);
    this.#conversation = new Conversation(catalog, header, {
      entry: (entry) => entry.type === 'exchange' && this.#mask(entry),
    });
  }

  push(event: TrafficEvent): void {
    if ('bytes' in event) {
      const { t, type, origin } = event;
      const slot = this.#slots[type].add(event.bytes.length);
      this.#held.push({ event: { t, type, bytes: slot.bytes, origin }, slot });
    } else {
      const note = this.#redactNote(event);
      if (note) this.#held.push({ event: note });
    }
    this.#overtaking.see(event);
    this.#conversation.push(event);
  }

  takeReady(): TrafficEvent[] {
    const ready = this.#held.findIndex(({ slot }) => slot !== undefined && slot.unwritten > 0);
    return this.#held.splice(0, ready < 0 ? this.#held.length : ready).map(({ event }) => event);
  }

  finish(): TrafficEvent[] {
    this.#conversation.finish();
    this.#writeLatest();
    return this.#held.splice(0).map(({ event }) => event);
  }

  #mask(exchange: Exchange): void {
    if (exchange.tx.length > 0) this.#slots.tx.write(exchange.txOffset, maskCommand(exchange, this.#catalog));
    const isOvertaken = this.#overtaking.mayHoldData(exchange);
    let suspect = this.#suspicion.isOwedData(exchange) || isOvertaken;
    const latest = this.#latest;
    if (exchange.rx.length === 0) {
      if (latest && ++latest.waiting > MOST_WAITING) this.#writeLatest();
      return;
    }
    if (latest) {
      latest.suspect ||= this.#suspicion.borders(latest.exchange, exchange);
      suspect ||= this.#suspicion.borders(exchange, latest.exchange);
    }
    this.#writeLatest();
    this.#latest = { exchange, suspect, waiting: 0 };
  }

  #writeLatest(): void {
    if (!this.#latest) return;
    const { exchange, suspect } = this.#latest;
    this.#slots.rx.write(exchange.rxOffset, maskReply(exchange, suspect));
    this.#latest = undefined;
  }
}

/** The same events, with the same times and lengths, and masks wherever card data may be. */
export function redactRecording(recording: Recording, catalog: Catalog): Recording {
  async function* batches(): AsyncIterable<readonly TrafficEvent[]> {
    const redactor = new Redactor(recording, catalog);
    for await (const events of recording.batches()) {
      for (const event of events) redactor.push(event);
      yield redactor.takeReady();
    }
    yield redactor.finish();
  }
  return { name: recording.name, header: redactHeader(recording.header), batches };
}

function hasStripeData(exchange: Exchange): boolean {
  const { spec, tx, rx, terminatorLength } = exchange;
  if (!spec) return toLatin1(tx.subarray(0, STRIPE_WRITE.length)) === STRIPE_WRITE;
  if (spec.group === 'stripe' && exchange.args.some((argument) => typeof argument === 'object')) return true;
  return readsStripe(exchange) && rx.length - terminatorLength > 3;
}

/** Whether stripe data was written or read. A redacted recording holds only masks. */
export async function holdsStripeData(recording: Recording, catalog: Catalog): Promise<boolean> {
  if (recording.header.redacted) return false;
  const suspicion = new Suspicion(recording.header);
  for await (const entries of entriesOf(recording, catalog)) {
    for (const entry of entries) {
      if (entry.type === 'sim' && /^sim\s+stripe\b/i.test(entry.line)) return true;
      if (entry.type === 'exchange' && (suspicion.isOwedData(entry) || hasStripeData(entry))) return true;
    }
  }
  return false;
}
