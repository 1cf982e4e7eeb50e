import fc from 'fast-check';
import { expect, test } from 'vitest';
import { concatBytes, toLatin1 } from '../../../protocol/bytes.ts';
import type { TrafficEvent } from '../../../protocol/events.ts';
import { bytesOfLine, host, printer } from '../../support/dialogue.ts';
import {
  linkTo,
  polls,
  recordedPrinter,
  recordIfPossible,
  recordingOf,
  replayOn,
  runOn,
  unrulyScript,
} from '../../support/replaying.ts';

const SESSION = [
  host(0, 'firmware'),
  printer(5, 'CX0000777\r'),
  host(100, 'hex 1B 51 31'),
  printer(105, 'odd'),
  host(300, 'enable'),
  ...polls(400, 0x04, 0x04, 0x06, 0x0d),
  host(900, 'graphic 1A1B0C; text "Hi"; param 0'),
  printer(905, '+00123\r\n'),
  host(1000, 'print'),
  ...polls(1100, 0x1d, 0x26, 0x24),
];

const streamOf = (events: TrafficEvent[], type: 'tx' | 'rx') =>
  concatBytes(events.flatMap((event) => (event.type === type ? [event.bytes] : [])));

async function converse(script: string, events = SESSION) {
  const notices: string[] = [];
  const run = await runOn(await recordedPrinter(recordingOf(events), notices), script);
  return {
    ...run,
    heard: toLatin1(streamOf(run.events, 'rx')),
    departures: notices.filter((text) => /departs/.test(text)),
  };
}

test('the same bytes get the same bytes, however they are chunked and paced', async () => {
  const sent = streamOf(SESSION, 'tx');
  const cuts = fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), fc.constantFrom(0, 1, 150)), { maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(cuts, async (chunks) => {
      const notices: string[] = [];
      const { link, events } = await linkTo(await recordedPrinter(recordingOf(SESSION), notices));
      let at = 0;
      for (const [length, ms] of [...chunks, [sent.length, 1000] as const]) {
        await link.forward(sent.subarray(at, at + length));
        await link.sleepUntil(link.clock.now() + ms * 1000);
        at += length;
      }
      await link.disconnect();
      expect(streamOf(events, 'rx')).toEqual(streamOf(SESSION, 'rx'));
      expect(notices).toEqual([]);
    }),
  );
});

test('more polls, fewer polls and none are no departure', async () => {
  const job = (waiting: string) =>
    `firmware; hex 1B 51 31; enable; ${waiting}; graphic 1A1B0C; text "Hi"; param 0; status`;
  const more = await converse(job('status;'.repeat(6)));
  expect(more.heard).toBe('CX0000777\rodd\x04\x04\x06\x0d\x0d\x0d+00123\r\n\x0d');
  const fewer = await converse(job('status'));
  expect(fewer.heard).toBe('CX0000777\rodd\x04+00123\r\n\x0d');
  expect([more, fewer, await converse(job('wait 1s'))].flatMap(({ departures }) => departures)).toEqual([]);
});

test('a host that polls slowly need not make up for every recorded poll', async () => {
  const busy = Array.from({ length: 2000 }, (_, ms) => [host(ms, 'status'), printer(ms, '\x04')]).flat();
  const { failure } = await converse('until status.cardInPosition within 3s', [...busy, ...polls(2000, 0x0d)]);
  expect(failure).toBeUndefined();
});

test.each([
  [
    'an extra query',
    'firmware; param 0; hex 1B 51 31; enable',
    /exchange 1: it sent param 0 where the recording has .*1B 51 31/,
  ],
  [
    'an extra command',
    'firmware; hex 1B 51 31; font-large; enable',
    /it sent font-large where the recording has enable/,
  ],
  ['a command left out', 'firmware; enable', /it sent enable where/],
  ['a query with no recorded answer', 'firmware; head-status; hex 1B 51 31; enable', /head-status.*holds no answer/],
])('%s is reported once, and the job goes on', async (_, start, message) => {
  const { departures, failure } = await converse(
    `${start}; until status.cardInPosition; graphic 1A1B0C; text "Hi"; param 0; expect param.value == 123; print; until status.printed`,
  );
  expect(departures).toEqual([expect.stringMatching(message)]);
  expect(failure).toBeUndefined();
});

test('other card data is reported, and answered as the recorded data was', async () => {
  const events = [
    host(0, 'mag-write-iso 2 "11"'),
    printer(5, '+'),
    host(99, 'text "A"; firmware'),
    printer(105, 'CX0000777\r'),
  ];
  const { departures, heard } = await converse('mag-write-iso 2 "222"; text "Bb"; firmware', events);
  expect(heard).toBe('+CX0000777\r');
  expect(departures).toHaveLength(2);
});

test('after the end, the job may begin again', async () => {
  const events = [{ t: 0, type: 'tx' as const, bytes: bytesOfLine('firmware') }, printer(5, 'CX0000777\r')];
  expect(await converse('firmware; firmware', events)).toMatchObject({
    heard: 'CX0000777\rCX0000777\r',
    departures: [],
  });
});

test('any session replays on its own recorded printer as the same', async () => {
  await fc.assert(
    fc.asyncProperty(unrulyScript, async (script) => {
      const run = await recordIfPossible(script);
      if (!run) return;
      const notices: string[] = [];
      const { differences } = await replayOn(await recordedPrinter(run.recording, notices), run.recording, {
        keepGoing: true,
      });
      expect(differences).toEqual([]);
      expect(notices).toEqual([]);
    }),
  );
});
