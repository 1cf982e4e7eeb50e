import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { TrafficEvent } from '../../../protocol/events.ts';
import { align } from '../../../recorder/diff/align.ts';
import { diffRecordings } from '../../../recorder/diff/diff.ts';
import { ALONE, plainSequence } from '../../../recorder/diff/sequence.ts';
import { wildTraffic } from '../../support/arbitrary-traffic.ts';
import { catalog } from '../../support/dialogue.ts';
import { ask, eventsOf, type Move, polls, recordingOf, send, unanswered } from './sketch.ts';

type Item = { x: number } | { energy: number | 'silent' } | { states: string[] } | { line: string };

// Few distinct items, so that the same command comes again and again.
const item: fc.Arbitrary<Item> = fc.oneof(
  fc.record({ x: fc.integer({ min: 1, max: 2 }) }),
  fc.record({ energy: fc.integer({ min: 150, max: 152 }) }),
  fc.record({ line: fc.constantFrom('enable', 'feed 1', 'graphic 1B1A0C') }),
  fc.record({ states: fc.uniqueArray(fc.constantFrom('04', '06', '0d', '26', '24'), { minLength: 1, maxLength: 4 }) }),
);
const job = fc
  .array(item, { minLength: 1, maxLength: 25, size: 'max' })
  .map((items) => items.filter((next, at) => !('states' in next && 'states' in (items[at - 1] ?? {}))));
const noise = fc.infiniteStream(fc.nat(1000));

function movesOf(next: Item, draw: () => number): Move[] {
  if ('x' in next) return [send(`x ${next.x}`)];
  if ('line' in next) return [send(next.line)];
  if ('states' in next) return polls(next.states.map((state) => `${state}*${1 + (draw() % 5)}`).join(' '));
  return [next.energy === 'silent' ? unanswered('param 0') : ask('param 0', `+00${next.energy}`)];
}

function chunked(event: TrafficEvent, draw: () => number): TrafficEvent[] {
  if (!('bytes' in event)) return [event];
  const cut = draw() % event.bytes.length;
  const pieces = [event.bytes.subarray(0, cut), event.bytes.subarray(cut)].filter((bytes) => bytes.length > 0);
  return pieces.map((bytes, at) => ({ ...event, bytes, t: event.t + at * draw() }));
}

/** One of the many ways in which a job may be recorded, and the index at which each item starts. */
function record(items: Item[], stream: Iterator<number>) {
  const draw = () => stream.next().value;
  const moves = items.map((next) => movesOf(next, draw).map((move) => ({ ...move, ms: move.ms + (draw() % 200) })));
  const starts = moves.map((_, at) => moves.slice(0, at).flat().length);
  const events = eventsOf(moves).flatMap((event) => chunked(event, draw));
  return { events, recording: recordingOf(events), starts: [...starts, moves.flat().length] };
}

async function compare(a: Item[], b: Item[], stream: Iterator<number>) {
  const [first, second] = [record(a, stream), record(b, stream)];
  const result = await diffRecordings(first.recording, second.recording, catalog);
  return { differences: result.differences.slice(), a: first.starts, b: second.starts };
}

describe('recordings of one job', () => {
  it('are the same whatever the chunking, the jitter and the number of polls', async () => {
    await fc.assert(
      fc.asyncProperty(job, noise, async (items, stream) => {
        expect((await compare(items, items, stream)).differences).toEqual([]);
      }),
    );
  });

  it('are the same whatever a gap took from one of them', async () => {
    await fc.assert(
      fc.asyncProperty(job, fc.nat(), fc.nat(12), noise, async (items, pick, length, stream) => {
        const whole = [{ line: 'disable' }, ...items];
        const { events } = record(whole, stream);
        const start = events.findIndex(({ t }) => t >= 100_000);
        const at = start + (pick % (events.length - start));
        const cut = events.toSpliced(at, length + 1, { t: events[at]?.t as number, type: 'gap', reason: 'lost' });
        const { differences } = await diffRecordings(record(whole, stream).recording, recordingOf(cut), catalog);
        expect(differences.slice()).toEqual([]);
      }),
      { numRuns: 500 },
    );
  });

  it('show one changed item alone, at its place', async () => {
    await fc.assert(
      fc.asyncProperty(job, fc.nat(), fc.boolean(), noise, async (items, pick, variant, stream) => {
        const at = pick % items.length;
        const old = items[at] as Item;
        fc.pre(!('line' in old));
        let [changed, field]: [Item, string] = [{ x: 9 }, 'line'];
        if ('energy' in old)
          [changed, field] = variant ? [{ energy: 160 }, 'value'] : [{ energy: 'silent' }, 'outcome'];
        if ('states' in old) {
          const failed = (Number.parseInt(old.states.at(-1) as string, 16) | 0x80).toString(16);
          [changed, field] = [{ states: variant ? [...old.states, failed] : [failed, ...old.states] }, 'error'];
        }
        const { differences, a, b } = await compare(items, items.with(at, changed), stream);
        expect(differences.map((difference) => difference.field)).toEqual([field]);
        expect(a.findLastIndex((start) => start <= (differences[0]?.aIndex as number))).toBe(at);
        expect(b.findLastIndex((start) => start <= (differences[0]?.bIndex as number))).toBe(at);
      }),
      { numRuns: 300 },
    );
  });

  it('show one inserted command alone, even one that is like its neighbours or cuts a run of polls', async () => {
    const command = item.filter((next) => !('states' in next));
    await fc.assert(
      fc.asyncProperty(job, fc.nat(), command, fc.nat(), noise, async (items, pick, extra, cut, stream) => {
        const at = pick % items.length;
        const old = items[at] as Item;
        const within = 'states' in old ? cut % old.states.length : 0;
        const inserted =
          'states' in old
            ? items.toSpliced(at, 1, { states: old.states.slice(0, within + 1) }, extra, {
                states: old.states.slice(within),
              })
            : items.toSpliced(at, 0, extra);
        for (const [a, b] of [
          [items, inserted],
          [inserted, items],
        ] as const) {
          const { differences } = await compare(a, b, stream);
          expect(differences).toMatchObject([{ field: 'presence', a: a === inserted, b: b === inserted }]);
        }
      }),
      { numRuns: 500 },
    );
  });
});

it('finds any traffic the same as itself, and shows every row of any two', async () => {
  await fc.assert(
    fc.asyncProperty(wildTraffic, wildTraffic, async (a, b) => {
      const start = eventsOf([send('enable')]);
      const [first, second] = [recordingOf([...start, ...a]), recordingOf([...start, ...b])];
      expect((await diffRecordings(first, first, catalog, { strict: true, timing: 0 })).differences.slice()).toEqual(
        [],
      );
      const result = await diffRecordings(first, second, catalog);
      expect(result.rows.slice().some(({ mark }) => mark === 'different')).toBe(!result.same);
      for (const { a: left, b: right } of result.differences) expect(left).not.toBe(right);
      for (const { message } of result.notes) expect(message).not.toContain('undefined');
    }),
    { numRuns: 300 },
  );
});

describe('sequences too long to search whole', () => {
  const LENGTH = 60_000;
  const paired = (partners: Int32Array) => partners.filter((partner) => partner !== ALONE).length;
  const cycle = Array.from({ length: LENGTH }, (_, at) => at % 17);

  it('keep their place past many insertions and a long one', () => {
    const block = Array.from({ length: 5000 }, (_, at) => 100 + at);
    const b = cycle.flatMap((key, at) => (at === 30_000 ? [...block, key] : at % 50 === 7 ? [99, key] : [key]));
    expect(paired(align(plainSequence(Int32Array.from(cycle)), plainSequence(Int32Array.from(b))))).toBe(LENGTH);
  });

  it('find insertions among identical commands by their replies', () => {
    const replies = cycle.map((_, at) => at);
    const longer = replies.flatMap((reply, at) => (at % 100 === 3 ? [LENGTH, reply] : [reply]));
    const sequence = (reply: number[]) => ({
      ...plainSequence(new Int32Array(reply.length)),
      reply: Int32Array.from(reply),
    });
    const partners = align(sequence(replies), sequence(longer));
    expect(partners.every((partner, at) => longer[partner] === replies[at])).toBe(true);
  });

  it('leave what a gap took at the gap', () => {
    const b = plainSequence(Int32Array.from([99, ...cycle.toSpliced(20_000, 17 * 300), 98]));
    b.gapBefore[20_001] = 1;
    const partners = align(plainSequence(Int32Array.from(cycle)), b);
    expect([partners.indexOf(ALONE), partners.lastIndexOf(ALONE)]).toEqual([20_000, 20_000 + 17 * 300 - 1]);
  });

  it('end even if they share nothing', () => {
    const [a, b] = [Int32Array.from(cycle, (_, at) => at), Int32Array.from(cycle, (_, at) => -2 - at)];
    expect(paired(align(plainSequence(a), plainSequence(b)))).toBe(0);
  });
});
