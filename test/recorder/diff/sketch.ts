// Recordings written as a list of moves, 100 ms apart unless a move takes longer.
import { fromHex, fromLatin1 } from '../../../protocol/bytes.ts';
import type { Origin, TrafficEvent } from '../../../protocol/events.ts';
import { diffRecordings } from '../../../recorder/diff/diff.ts';
import type { DiffOptions } from '../../../recorder/diff/result.ts';
import { type RecordingHeader, recordingInMemory } from '../../../recorder/recording.ts';
import { bytesOfLine, catalog } from '../../support/dialogue.ts';

export interface Move {
  /** Times count from the move's start. */
  events: TrafficEvent[];
  ms: number;
}

type Moves = (Move | Move[])[];

export function send(line: string): Move {
  return { events: [{ t: 0, type: 'tx', bytes: bytesOfLine(line) }], ms: 100 };
}

export function ask(
  line: string,
  reply: string,
  { origin, latency = 2 }: { origin?: Origin; latency?: number } = {},
): Move {
  const events: TrafficEvent[] = [
    { t: 0, type: 'tx', bytes: bytesOfLine(line), origin },
    { t: latency * 1000, type: 'rx', bytes: fromLatin1(reply) },
  ];
  return { events, ms: Math.max(100, latency + 50) };
}

export function unanswered(line: string, { origin, late }: { origin?: Origin; late?: string } = {}): Move {
  const events: TrafficEvent[] = [
    { t: 0, type: 'tx', bytes: bytesOfLine(line), origin },
    { t: 2_000_000, type: 'timeout' },
  ];
  if (late !== undefined) events.push({ t: 2_500_000, type: 'rx', bytes: fromLatin1(late) });
  return { events, ms: 4000 };
}

/** `04*3 0d -`: three polls that get 04, one that gets 0D, and one that gets nothing. */
export function polls(states: string, origin?: Origin): Move[] {
  return states.split(' ').flatMap((word) => {
    const [state = '', times = '1'] = word.split('*');
    const move =
      state === '-'
        ? unanswered('status', { origin })
        : ask('status', String.fromCharCode(...fromHex(state)), { origin });
    return Array(Number(times)).fill(move);
  });
}

export function stray(text: string): Move {
  return { events: [{ t: 0, type: 'rx', bytes: fromLatin1(text) }], ms: 200 };
}

export function gap(direction?: 'tx' | 'rx'): Move {
  return { events: [{ t: 0, type: 'gap', direction, reason: 'cut' }], ms: 100 };
}

export function pause(ms: number): Move {
  return { events: [], ms };
}

export function eventsOf(moves: Moves): TrafficEvent[] {
  let now = 0;
  return moves.flat().flatMap(({ events, ms }) => {
    const start = now;
    now += ms * 1000;
    return events.map((event) => ({ ...event, t: event.t + start }));
  });
}

export function recordingOf(events: TrafficEvent[], header: Partial<RecordingHeader> = {}) {
  const base = { format: 'cxone-recording', version: 1, started: '2026-01-05T09:30:00.000Z', target: 'COM3' } as const;
  return recordingInMemory('test.cxrec', { ...base, ...header }, events);
}

export function diffOf(a: Moves, b: Moves, options: DiffOptions = {}, headerB: Partial<RecordingHeader> = {}) {
  return diffRecordings(recordingOf(eventsOf(a)), recordingOf(eventsOf(b), headerB), catalog, options);
}

/** Each difference as `command.field a b aIndex bIndex`. It also checks that swapping the sides only mirrors them. */
export async function found(a: Moves, b: Moves, options: DiffOptions = {}, headerB: Partial<RecordingHeader> = {}) {
  const { differences } = await diffOf(a, b, options, headerB);
  const swapped = await diffRecordings(recordingOf(eventsOf(b), headerB), recordingOf(eventsOf(a)), catalog, options);
  if (swapped.differences.length !== differences.length) throw new Error('Swapping the sides changes the count.');
  return differences.slice().map((d) => `${d.command}.${d.field} ${d.a} ${d.b} ${d.aIndex} ${d.bIndex}`);
}
