import { describe, expect, it } from 'vitest';
import {
  BOTH_SIDES,
  expectEveryCutToGiveAStart,
  range,
  readContent,
  TRANSFERS,
  wireOf,
} from '../../support/captures.ts';
import { docklightLog } from '../../support/logs.ts';

const inRadix = (radix: number, width: number) => (bytes: Buffer) =>
  [...bytes].map((byte) => `${byte.toString(radix).padStart(width, '0')} `).join('');
const withoutBanners = (log: string) => log.replace(/^Docklight.*\n/gm, '');

describe.each([
  ['HEX', inRadix(16, 2)],
  ['Decimal', inRadix(10, 3)],
  ['Binary', inRadix(2, 8)],
])('a %s log', (kind, spell) => {
  it('gives its bytes and times, as a file and as pasted from the window', async () => {
    for (const log of [docklightLog({ kind, spell }), withoutBanners(docklightLog({ kind, spell }))]) {
      const { events, warnings } = await readContent(log);
      expect([wireOf(events), warnings]).toEqual([wireOf(TRANSFERS), '']);
    }
  });
});

it('keeps comments as marks, even those that start like bytes', async () => {
  const read = await readContent(
    [
      ' Waiting for the printer',
      '13.03.2019 14:10:25.486 [TX] - 1B 61  AD 12 is the station',
      '13.03.2019 14:10:25.497 [RX] - 43 58  ',
      ' BE patient',
      '30 0D ',
      '',
    ].join('\n'),
  );
  expect(read).toMatchObject({
    tx: '1b61',
    rx: '4358300d',
    gaps: [],
    marks: ['Waiting for the printer', 'AD 12 is the station', 'BE patient'],
  });
});

it('marks a gap for a comment that cannot be told from data', async () => {
  const read = await readContent('13.03.2019 14:10:25.486 [TX] - 1B 61  12 34\n');
  expect(read).toMatchObject({
    tx: '1b61',
    gaps: [{ direction: 'tx' }],
    warnings: expect.stringMatching(/:1: This may be data or a comment/),
  });
});

it('reads an ASCII log, and says that it is ambiguous', async () => {
  const log =
    'Docklight Log File (ASCII) - Started 13.03.2019 14:10:23.675 \n\n13.03.2019 14:10:25.486 [TX] - <ESC>a<SUB>Gr\xfc\xe1e<FF>\n13.03.2019 14:10:25.497 [RX] - CX0000804<CR>\n<EOT>\n Ready\n';
  const read = await readContent(Buffer.from(log, 'latin1'));
  expect(read).toMatchObject({ tx: '1b611a4772fce1650c', rx: '4358303030303830340d04', gaps: [{ direction: 'rx' }] });
  expect(read.warnings).toMatch(/ambiguous.*representation HEX/);
  expect((await readContent(log.slice(0, log.indexOf('UB>')))).tx).toBe('1b61');
});

it.each([
  { tx: 'COM3', rx: 'COM1' },
  { tx: 'TAP1', rx: 'TAP0' },
  { tx: 'Kiosk PC', rx: 'Printer' },
])('finds the host among the channels $tx and $rx', async (channels) => {
  expect(await readContent(withoutBanners(docklightLog({ channels })))).toMatchObject(BOTH_SIDES);
});

it("suggests --swap for a log that was made on the printer's side", async () => {
  const log = docklightLog({ channels: { tx: 'RX', rx: 'TX' } });
  expect((await readContent(log)).warnings).toContain('add --swap');
  expect(await readContent(log, { swap: true })).toMatchObject({ ...BOTH_SIDES, warnings: '' });
});

it.each([
  '13.03.2019 14:10:25.#',
  '13.3.2019 14.10.25,#',
  '13. 3. 2019 14:10:25.#',
  '13/03/2019 14:10:25.#',
  '13-03-2019 14:10:25.#',
  '13.03.19 14:10:25.#',
  '13.03.2019 г. 14:10:25.#',
  '3/13/2019 14:10:25.#',
  '3/13/2019 2:10:25.# PM',
  '3/13/2019 2:10:25 PM.#',
  '13/03/2019 02:10:25.#\u202fp.\u00a0m.',
  '2019-03-13 14:10:25.#',
  '2019/3/13 下午 2:10:25.#',
  '2019. 03. 13. 14:10:25.#',
  '2019-03-13 오후 2:10:25.#',
  '2019年3月13日 14:10:25.#',
  '13-Mar-2019 14:10:25.#',
  '13. März 2019 14:10:25.#',
  'Wednesday, March 13, 2019 14:10:25.#',
])('reads the stamp %s', async (form) => {
  const { header, events, warnings } = await readContent(docklightLog({ stamp: (ms) => form.replace('#', ms) }));
  expect([header.started, wireOf(events), warnings]).toEqual(['2019-03-13T14:10:25.000Z', wireOf(TRANSFERS), '']);
});

it('says how it reads an ambiguous date, and takes --dates', async () => {
  const log = docklightLog({ stamp: (ms) => `01/02/2019 14:10:25.${ms}` });
  expect((await readContent(log)).warnings).toMatch(
    /:3: The date 01\/02\/2019 is ambiguous. It is read as 2019-02-01; --dates mdy/,
  );
  expect(await readContent(log, { dates: 'mdy' })).toMatchObject({
    warnings: '',
    header: { started: '2019-01-02T14:10:25.000Z' },
  });
  await expect(readContent(docklightLog(), { dates: 'mdy' })).rejects.toThrow(
    /:3: "13.03.2019" is no date in the order mdy/,
  );
});

it.each([
  ['01/02/2019 ', '01/03/2019 '],
  ['01/02/2019 ', '02/02/2019 '],
  ['', ''],
])('passes midnight from "%s" to "%s", in hundredths', async (before, after) => {
  const { events, warnings } = await readContent(`${before}23:59:59.90 [TX] - 1A \n${after}00:00:00.15 [RX] - 04 \n`);
  expect([events[1].t, warnings]).toEqual([250_000, '']);
});

it('names the setting where times or directions are missing', async () => {
  expect(await readContent('[TX] - 1A \n[RX] - 04 \n')).toMatchObject({
    rx: '04',
    header: { timed: false },
    warnings: expect.stringContaining('Date/Time Stamps'),
  });
  await expect(readContent('Docklight Log File (HEX) - Started 13.03.2019 14:10:23.675 \n1A 04 \n')).rejects.toThrow(
    /no data with a direction.*Date\/Time Stamps/,
  );
});

it('gives all that came before a cut', async () => {
  const whole = Buffer.from(docklightLog());
  await expectEveryCutToGiveAStart(whole, range(0, whole.length));
  expect(await readContent(whole.subarray(0, whole.indexOf('2B 30') + 4))).toMatchObject({
    gaps: [{}],
    warnings: expect.stringContaining('cut off'),
  });
});
