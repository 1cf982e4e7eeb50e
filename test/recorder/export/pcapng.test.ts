import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { TrafficEvent } from '../../../protocol/events.ts';
import { pcapngOf } from '../../../recorder/export/pcapng.ts';
import { type RecordingHeader, recordingInMemory } from '../../../recorder/recording.ts';
import { wildTraffic } from '../../support/arbitrary-traffic.ts';
import { hexOf, microsecondsOf, readFile, run, savedAs, TRANSFERS, tshark, wireOf } from '../../support/captures.ts';
import { catalog, host, printer } from '../../support/dialogue.ts';
import { START } from '../../support/packets.ts';
import { lacks, ROOT, scratchFolder } from '../../support/program.ts';

const HEADER = { format: 'cxone-recording', version: 1, started: '2026-01-05T09:30:00.000Z', target: 'COM3' } as const;
const WITH_NOTES: TrafficEvent[] = [
  host(0, 'status'),
  { t: 500, type: 'mark', text: 'here' },
  printer(2, '\x04'),
  { t: 3000, type: 'gap', direction: 'tx', lost: 4, reason: 'cut' },
  host(100, 'status'),
];

async function exported(events: readonly TrafficEvent[], header: RecordingHeader = HEADER, folder?: string) {
  const pieces: Uint8Array[] = [];
  for await (const piece of pcapngOf(recordingInMemory('test', header, events), catalog)) pieces.push(piece);
  return savedAs('out.pcapng', Buffer.concat(pieces), folder);
}

describe.skipIf(lacks('tshark', 'editcap'))('in tshark', () => {
  it('has each transfer with its time, direction and decoding', async () => {
    const fields = [
      'frame.time_epoch',
      'frame.packet_flags_direction',
      'rtacser.eventtype',
      'data.data',
      'frame.comment',
    ];
    const rows = await tshark(await exported(TRANSFERS), '!_ws.malformed', ...fields);
    expect(
      rows.map(([time, flag, event, hex]) => [microsecondsOf(time) - START, Number(flag), Number(event), hex]),
    ).toEqual(wireOf(TRANSFERS).map(([t, type, hex]) => (type === 'tx' ? [t, 2, 1, hex] : [t, 1, 2, hex])));
    expect([0, 1, 3, 6].map((at) => rows[at][4])).toEqual([
      'firmware',
      expect.stringMatching(/^firmware -> .*CX0000804/),
      expect.stringMatching(/^param 0 -> .*150/),
      'x 12; y 750; text "Grüße"',
    ]);
  });

  it('says that simulated traffic is simulated', async () => {
    const [[comment]] = await tshark(await exported(TRANSFERS, { ...HEADER, target: 'sim' }), 'frame', 'frame.comment');
    expect(comment).toContain('Simulated');
  });

  it('opens with an event and a mark that are too long for one packet', async () => {
    const events: TrafficEvent[] = [
      { t: 0, type: 'tx', bytes: new Uint8Array(300_000).fill(0x41) },
      { t: 1, type: 'mark', text: 'ü'.repeat(70_000) },
    ];
    const file = await exported(events);
    expect(await tshark(file, 'frame', 'data.len')).toEqual([['262132'], ['37868']]);
    expect(await readFile(file)).toMatchObject({ tx: hexOf(events, 'tx'), marks: [expect.stringMatching(/^ü+…$/)] });
  });

  it('keeps its notes in place when editcap moves it in time', async () => {
    const file = await exported(WITH_NOTES);
    await run('editcap', '-t', '3600', file, `${file}.later`);
    const { events, warnings } = await readFile(`${file}.later`);
    expect([events.map((event) => ({ ...event, t: event.t - 3_600_000_000 })), warnings]).toEqual([WITH_NOTES, '']);
  });

  it('keeps a gap even as pcap, which has no comments', async () => {
    const file = await exported(WITH_NOTES);
    await run('editcap', '-F', 'pcap', file, `${file}.pcap`);
    expect(await readFile(`${file}.pcap`)).toMatchObject({ tx: '1a1a', rx: '04', gaps: [{ t: 3000 }] });
  });
});

it('imports back with every field and event of a recording', async () => {
  const { header, events } = await readFile(join(ROOT, 'test/fixtures/every-event-v1.cxrec'));
  const back = await readFile(await exported(events, header));
  expect([back.header, back.events]).toEqual([header, events]);
});

it('imports back without inventing times or a printer', async () => {
  const header = { ...HEADER, started: '1970-01-01T00:00:00.000Z', timed: false, hostOnly: true };
  expect(await readFile(await exported([host(0, 'print')], header))).toMatchObject({ header, tx: '0c' });
});

it('imports any traffic back the same', async () => {
  const folder = scratchFolder();
  await fc.assert(
    fc.asyncProperty(wildTraffic, async (events) => {
      expect((await readFile(await exported(events, HEADER, folder))).events).toEqual(events);
    }),
  );
});
