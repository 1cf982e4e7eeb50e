import { describe, expect, it } from 'vitest';
import {
  BOTH_SIDES,
  expectEveryCutToGiveAStart,
  HOST_BYTES,
  range,
  readContent,
  readFile,
  run,
  savedAs,
} from '../../support/captures.ts';
import { hexDump } from '../../support/logs.ts';
import { lacks } from '../../support/program.ts';

const JOBS = [
  HOST_BYTES,
  // Rows that fold, and an odd length.
  Buffer.concat([HOST_BYTES, Buffer.alloc(101, 0x30)]),
  // A text column that looks like more bytes.
  Buffer.from('\x1bx12\x1by750text: 1234 abcd ef 12 34 56 ab'),
  Buffer.from('12 34'),
  Buffer.from('\x1a'),
];

function dumpOf(command: string, job: Buffer) {
  const [program, ...options] = command.split(' ');
  return run(program, ...options, savedAs('job', job));
}

describe.skipIf(lacks('xxd', 'hexdump', 'od'))('the real programs', () => {
  it.each([
    'xxd',
    'xxd -u',
    'xxd -a',
    'xxd -g1',
    'xxd -g4',
    'xxd -g0',
    'xxd -c8',
    'xxd -c32 -g1',
    'xxd -d',
    'xxd -e',
    'xxd -p',
    'xxd -i',
    'hexdump -C',
    'hexdump -Cv',
    'hexdump',
    'hexdump -x',
    'hexdump -b',
    'od',
    'od -tx1',
    'od -Ax -tx1z',
    'od -Ad -tx1',
    'od -An -v -tx1',
    'od -x',
  ])('%s gives the bytes back', async (command) => {
    for (const job of JOBS) {
      const dump = await dumpOf(command, job);
      expect(await readContent(dump), dump).toMatchObject({ tx: job.toString('hex'), rx: '', gaps: [] });
    }
  });

  it.each(['xxd', 'hexdump -C'])('%s gives all that came before a cut', async (command) => {
    const whole = Buffer.from(await dumpOf(command, HOST_BYTES));
    await expectEveryCutToGiveAStart(whole, range(20, whole.length), { tx: BOTH_SIDES.tx, rx: '' });
    expect((await readContent(whole.subarray(0, whole.indexOf('\n', 100) - 5))).warnings).toContain('cut off');
  });

  it('marks a fold whose length is unknown', async () => {
    expect(await readContent(await dumpOf('od -An -tx1', JOBS[1]))).toMatchObject({
      gaps: [{}],
      warnings: expect.stringContaining('od -v'),
    });
  });

  it.each(['xxd -b', 'hexdump -d', 'od -c', 'od -tu1'])('does not take what %s shows for hex', async (command) => {
    const read = await readContent(await dumpOf(command, HOST_BYTES)).catch((error) => error);
    expect(read).toMatchObject({ name: 'InputError' });
  });
});

it('says that a dump has no times and no direction', async () => {
  expect(await readContent(hexDump())).toMatchObject({
    tx: BOTH_SIDES.tx,
    header: { timed: false, hostOnly: true },
    warnings: expect.stringMatching(/no times and no direction.*socat -x/),
  });
});

it('marks rows that are missing, and refuses rows out of order', async () => {
  const rows = hexDump().split('\n');
  expect((await readContent(rows.toSpliced(2, 1).join('\n'))).gaps).toMatchObject([{ lost: 16 }]);
  await expect(readContent(rows.toSpliced(3, 0, rows[1]).join('\n'))).rejects.toThrow(
    /:4: This offset does not follow/,
  );
});

it.each([
  ['spaces', '1B 78 31 32\n0C'],
  ['no spaces', '1b7831320c'],
  ['a C array', 'const char job[] = {\n  0x1b, 0x78, // x\n  0x31, 0x32, 0xc\n};'],
  ['escapes', '\\x1b\\x78\\x31\\x32\\x0c'],
  ['hyphens', '1B-78-31-32-0C'],
  ['colons', '1b:78:31:32:0c'],
  ["Wireshark's dump", '0000   1b 78 31 32 0c                                    .x12.'],
  [
    "PowerShell's Format-Hex",
    '\n           Path: C:\\job.prn\n\n           00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n\n00000000   1B 78 31 32 0C                                   .x12.\n',
  ],
  ['colours', '00000000: \x1b[1;31m1b\x1b[0m\x1b[1;32m78\x1b[0m 3132 0c                             .x12.\n'],
])('reads hex with %s', async (_, text) => {
  expect(await readContent(text)).toMatchObject({ tx: '1b7831320c', gaps: [] });
});

it('names the line of a half byte', async () => {
  await expect(readContent('1B 61\n1B 6\n1A\n')).rejects.toThrow(/:2: "6" has an odd number of hex digits/);
});

it.each([
  ['job', HOST_BYTES],
  ['job', Buffer.from('Hello\x1bx12\x0c')],
  ['job', Buffer.from('1234\x0c')],
  ['job.prn', Buffer.from('12\r\n34\x0c')],
  ['job.PRN', Buffer.from('"No. 1" #1')],
])("takes the spool file %s as the host's side, byte for byte", async (name, job) => {
  expect(await readFile(savedAs(name, job))).toMatchObject({ tx: job.toString('hex'), header: { hostOnly: true } });
});
