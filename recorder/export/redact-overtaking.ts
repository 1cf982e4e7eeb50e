// A host may ask for card data while earlier queries are still open. If those are never answered, first in, first out
// takes the start of the data for their replies.
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import type { CommandSpec } from '../../protocol/catalog/spec.ts';
import { TERMINATOR_WAIT } from '../../protocol/catalog/timing.ts';
import { HostDecoder } from '../../protocol/codec/decoder.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import type { Microseconds, TrafficEvent } from '../../protocol/events.ts';
import { isDigit } from './redact-bytes.ts';

/** A command that may bring card data, and whose exchange is still to come. */
interface Request {
  readonly spec: CommandSpec;
  /** How many bytes had passed each way once it was sent. */
  readonly sent: number;
  readonly received: number;
  hasBegun: boolean;
}

function bringsData({ reply, gateway, group }: CommandSpec): boolean {
  if (gateway === 'opens') return true;
  return reply !== undefined && (reply.kind === 'stripe' || reply.kind === 'open' || group === 'user');
}

export class Overtaking {
  readonly #decoder: HostDecoder;
  readonly #requests: Request[] = [];
  readonly #timed: boolean;
  #burstEndsAt: Microseconds = -Infinity;
  #sent = 0;
  #received = 0;

  constructor(catalog: Catalog, timed: boolean) {
    const onToken = ({ spec }: { spec: CommandSpec | undefined }): void => {
      if (!spec || !bringsData(spec)) return;
      this.#requests.push({ spec, sent: this.#sent, received: this.#received, hasBegun: false });
    };
    this.#timed = timed;
    this.#decoder = new HostDecoder(catalog, onToken, { timed });
  }

  /** Call it before the conversation gets the event. */
  see(event: TrafficEvent): void {
    if (event.type === 'rx') {
      this.#received += event.bytes.length;
    } else if (event.type === 'tx') {
      this.#sent += event.bytes.length;
      this.#decoder.push(event.bytes, event.t);
    } else if (event.type === 'gap' && event.direction !== 'rx') {
      this.#decoder.flush();
    }
  }

  /** Call it for each exchange in order. Whether its reply may be a piece of data that was cut in the wrong place. */
  mayHoldData(exchange: Exchange): boolean {
    const { rx, repliedAt, t } = exchange;
    const isInBurst = (repliedAt ?? t) < this.#burstEndsAt && (rx[0] ?? 0) >= 0x20;
    const isSuspect = (this.#isOvertaken(exchange) && rx.length > 0) || isInBurst;
    if (isSuspect && this.#timed) this.#burstEndsAt = (repliedAt ?? t) + TERMINATOR_WAIT;
    return isSuspect;
  }

  #isOvertaken({ spec, tx, txOffset, rx, rxOffset }: Exchange): boolean {
    const requests = this.#requests;
    while (tx.length > 0 && requests[0] && requests[0].sent <= txOffset) requests.shift();
    const request = requests[0];
    if (!request) return false;
    if (request.spec === spec) {
      requests.shift();
    } else if (rx.length > 0 && rxOffset + rx.length > request.received) {
      // A stripe's reply begins with its length.
      const first = rx[Math.max(0, request.received - rxOffset)];
      request.hasBegun ||= request.spec.reply?.kind !== 'stripe' || isDigit(first);
    }
    return request.hasBegun;
  }
}
