// A recording from the printer's side: what it was told, and what it then said.
import { sameBytes } from '../../protocol/bytes.ts';
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { type Exchange, latencyOf } from '../../protocol/conversation/exchange.ts';
import { DEFAULT_TIMEOUT_MS, type Microseconds, MS } from '../../protocol/events.ts';
import { timelyEntriesOf } from '../diff/lost-polls.ts';
import type { Recording } from '../recording.ts';

/** Bytes that the printer sent, and how long after the host's. */
export interface Saying {
  readonly after: Microseconds;
  readonly bytes: Uint8Array;
}

export interface Answer {
  /** Empty where the printer was silent. */
  readonly reply: Saying;
  /** Late and unsolicited bytes. */
  readonly strays: Saying[];
}

/** Polls in a row that had the same answer. */
export interface Phase extends Answer {
  readonly first: Exchange;
  /** How many sim actions the recording holds before it. */
  readonly actions: number;
  polls: number;
  lastAt: Microseconds;
}

export type Turn =
  | ({ readonly kind: 'command'; readonly exchange: Exchange } & Answer)
  | { readonly kind: 'polls'; readonly phases: Phase[] };

export interface Turns {
  /** What the printer said before the host's first byte. */
  readonly opening: readonly Saying[];
  readonly turns: readonly Turn[];
  /** The recording's `sim …` lines, in order. */
  readonly actions: readonly string[];
  readonly gaps: number;
}

export async function turnsOf(recording: Recording, catalog: Catalog): Promise<Turns> {
  // A reply that was slow only because the handshake was held must not come after the host has given up.
  const slowest = (Math.min(recording.header.timeoutMs ?? Infinity, DEFAULT_TIMEOUT_MS) * MS) / 2;
  const opening: Saying[] = [];
  const turns: Turn[] = [];
  const actions: string[] = [];
  let gaps = 0;
  let strays = opening;
  let sentAt: Microseconds = 0;

  const add = (exchange: Exchange): void => {
    const reply = { after: Math.min(slowest, latencyOf(exchange) ?? 0), bytes: exchange.rx };
    const last = turns.at(-1);
    const phase = last?.kind === 'polls' ? last.phases.at(-1) : undefined;
    sentAt = exchange.sentAt;
    if (
      exchange.command === 'status' &&
      phase?.actions === actions.length &&
      phase.strays.length === 0 &&
      sameBytes(phase.reply.bytes, exchange.rx)
    ) {
      phase.polls++;
      phase.lastAt = exchange.t;
      return;
    }
    strays = [];
    const answer = { reply, strays };
    const phases = [{ ...answer, first: exchange, actions: actions.length, polls: 1, lastAt: exchange.t }];
    if (exchange.command !== 'status') turns.push({ kind: 'command', exchange, ...answer });
    else if (last?.kind === 'polls') last.phases.push(...phases);
    else turns.push({ kind: 'polls', phases });
  };

  for await (const entries of timelyEntriesOf(recording, catalog)) {
    for (const entry of entries) {
      if (entry.type === 'gap') gaps++;
      if (entry.type === 'sim') actions.push(entry.line);
      if (entry.type !== 'exchange' || entry.origin === 'probe') continue;
      if (entry.tx.length > 0) add(entry);
      else strays.push({ after: Math.max(0, entry.t - sentAt), bytes: entry.rx });
    }
  }
  return { opening, turns, actions, gaps };
}
