// The wire facts, in wire order. A slow line delivers a reply byte by byte, so reads that follow each other closely
// are shown as one burst. Each burst keeps its events as they were, so that all can be decoded anew.
import { concatBytes } from '../../../protocol/bytes.ts';
import { startsCommand } from '../../../protocol/codec/command-reader.ts';
import { MS, type TrafficEvent, type WireEvent } from '../../../protocol/events.ts';
import { EVENT_PACKING, type EventShape, type Packing } from './packing.ts';
import { firstIndex, PagedLog } from './paged-log.ts';

export type Direction = WireEvent['type'];

export interface Burst {
  /** The first event gives the burst its time and its kind. */
  readonly events: [TrafficEvent, ...TrafficEvent[]];
  /** How many bytes passed in each direction before it. */
  readonly tx: number;
  readonly rx: number;
}

/** A byte of the trace. In a burst without bytes, `at` is 0. */
export interface TracePoint {
  readonly burst: number;
  readonly at: number;
}

/** A little more than the 16 ms by which FTDI adapters delay small reads. */
const LONGEST_PAUSE = 20 * MS;
const MOST_JOINED = 128;

type BurstShape = [tx: number, rx: number, events: EventShape[]];

const BURST_PACKING: Packing<Burst, BurstShape> = {
  pack: ({ tx, rx, events }, put) => [tx, rx, events.map((event) => EVENT_PACKING.pack(event, put))],
  unpack: ([tx, rx, shapes], take) => ({
    tx,
    rx,
    events: shapes.map((shape) => EVENT_PACKING.unpack(shape, take)) as Burst['events'],
  }),
};

export function bytesOfBurst({ events }: Burst): Uint8Array {
  return concatBytes(events.flatMap((event) => ('bytes' in event ? [event.bytes] : [])));
}

/** The read or write that carried this byte of the burst. */
export function eventAt({ events }: Burst, at: number): TrafficEvent {
  let end = 0;
  for (const event of events) {
    if ('bytes' in event) end += event.bytes.length;
    if (end > at) return event;
  }
  return events[0];
}

export class Trace {
  readonly bursts = new PagedLog(BURST_PACKING);
  readonly total: Record<Direction, number> = { tx: 0, rx: 0 };
  #latest: Burst | undefined;
  #latestLength = 0;
  #latestAt = 0;
  #held = false;

  push(event: TrafficEvent): void {
    const length = 'bytes' in event ? event.bytes.length : 0;
    if (this.#latest && this.#latest.events.length < MOST_JOINED && this.#joins(event, this.#latest)) {
      this.#latest.events.push(event);
      this.#latestLength += length;
    } else {
      this.#latest = { events: [event], tx: this.total.tx, rx: this.total.rx };
      this.#latestLength = length;
      this.bursts.push(this.#latest, length);
    }
    if (event.type === 'handshake') this.#held = event.held;
    if (!('bytes' in event)) return;
    this.total[event.type] += length;
    this.#latestAt = event.t;
  }

  /** Where the byte stands that had `offset` bytes before it in its direction. */
  pointOf(direction: Direction, offset: number): TracePoint | undefined {
    const { bursts } = this;
    const burst = firstIndex(bursts.first, bursts.length, (at) => (bursts.at(at) as Burst)[direction] > offset) - 1;
    const found = bursts.at(burst);
    return found && { burst, at: offset - found[direction] };
  }

  /** The first burst of this moment or later, else the last. */
  pointAt(t: number): TracePoint {
    const { bursts } = this;
    const burst = firstIndex(bursts.first, bursts.length - 1, (at) => (bursts.at(at) as Burst).events[0].t >= t);
    return { burst, at: 0 };
  }

  /** Notes that say nothing about the wire ride along unseen. */
  #joins(event: TrafficEvent, latest: Burst): boolean {
    if (event.type === 'handshake') return event.held === this.#held;
    if (!('bytes' in event)) return event.type === 'step' || event.type === 'foreign';
    const { type, bytes, t } = event;
    if (bytes.length === 0) return true;
    const isClose = t - this.#latestAt <= LONGEST_PAUSE && this.#latestLength + bytes.length <= MOST_JOINED;
    if (type !== latest.events[0].type || !isClose) return false;
    return type === 'rx' || (bytes.length <= 2 && !startsCommand(bytes[0] as number));
  }
}
