// What holds for every format: gzip, limits, and files that are something else.
import { appendFileSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { openRecording } from '../../recorder/open.ts';
import { LARGEST_PACKET, LONGEST_LINE, MIB } from '../../recorder/source/limits.ts';
import { BOTH_SIDES, HOST_BYTES, readContent, readFile, savedAs } from '../support/captures.ts';
import { docklightLog, hexDump, recordingText, socatLog, straceLog } from '../support/logs.ts';
import { conversationFrames, pcap, pcapng } from '../support/packets.ts';
import { scratchFolder } from '../support/program.ts';

const SAMPLES = Object.entries({
  recording: recordingText(),
  pcap: pcap(249, conversationFrames(249)),
  pcapng: pcapng(220, conversationFrames(220)),
  Docklight: docklightLog(),
  socat: socatLog(),
  strace: straceLog(),
  dump: hexDump(),
  hex: BOTH_SIDES.tx,
  spool: HOST_BYTES,
});

describe('gzip', () => {
  it.each(SAMPLES)('a packed %s reads like a plain one, whatever its name', async (_, content) => {
    const { header, events, tx } = await readContent(content);
    expect(tx).toBe(BOTH_SIDES.tx);
    expect(await readFile(savedAs('misleading.pcap', gzipSync(content)))).toMatchObject({ header, events });
  });

  it('reads members that were joined, and a file that was packed twice', async () => {
    const log = socatLog();
    const joined = Buffer.concat([gzipSync(log.slice(0, 100)), gzipSync(log.slice(100))]);
    expect(await readContent(gzipSync(joined))).toMatchObject({ ...BOTH_SIDES, warnings: '' });
  });

  it('gives what came before a cut', async () => {
    const { tx, warnings } = await readContent(gzipSync(socatLog(), { level: 0 }).subarray(0, -30));
    expect(tx).toBe(BOTH_SIDES.tx);
    expect(warnings).toContain('gzip data is cut off');
  });

  it('refuses data whose checksum is wrong', async () => {
    const packed = gzipSync(socatLog());
    packed[packed.length - 6] ^= 1;
    await expect(readContent(packed)).rejects.toThrow(/gzip data is damaged/);
  });
});

describe('limits', () => {
  it('unpacked size', async () => {
    const bomb = Buffer.concat([gzipSync('\x1ba'), ...Array(80).fill(gzipSync(Buffer.alloc(4 * MIB)))]);
    const recording = await openRecording(savedAs('bomb', bomb));
    const readAll = async () => {
      for await (const _ of recording.batches());
    };
    await expect(readAll()).rejects.toThrow(/unpacks to more than the limit: 256 MiB/);
  });

  it('layers of gzip', async () => {
    await expect(readContent(gzipSync(gzipSync(gzipSync(gzipSync('1A')))))).rejects.toThrow(/limit of 3 times/);
  });

  it.each([
    ['recording', recordingText(), 12],
    ['log', socatLog(), 21],
  ])('line length in a %s', async (_, start, line) => {
    const file = savedAs('long', start);
    truncateSync(file, LONGEST_LINE + MIB);
    appendFileSync(file, '\n');
    await expect(readFile(file)).rejects.toThrow(`:${line}: This line is longer than the limit of 64 MiB`);
  });

  it('packet size, by what the file claims', async () => {
    const file = pcap(250, conversationFrames(250));
    file.writeUInt32LE(LARGEST_PACKET + 1, 24 + 8);
    await expect(readContent(file)).rejects.toThrow(/at byte 24: a packet claims 33554433 bytes, more than the limit/);
    await expect(readContent(socatLog().replace('length=2', 'length=999999999'))).rejects.toThrow(
      /:1: .*limit of 32 MiB/,
    );
  });

  it('nesting', async () => {
    const line = `{"t":0,"type":"later","deep":${'['.repeat(100_000)}${']'.repeat(100_000)}}\n`;
    await expect(readContent(recordingText() + line)).rejects.toThrow(/:12: It nests deeper than the limit of 64/);
  });

  it('folded rows', async () => {
    const dump = `${hexDump().split('\n')[0]}\n*\nfffffff0\n`;
    await expect(readContent(dump)).rejects.toThrow(/:3: The folded rows stand for more than the limit/);
  });
});

it.each([
  ['', 'It is empty'],
  ['PK\x03\x04....', 'ZIP archive'],
  ['{\\rtf1 1B 61}', 'word processor'],
  ['<html><body>1B 61', 'HTML page'],
  ['ffff8800d5ea89a0 3575914555 S Bo:1:005:1 -115 2 = 1b61\n', "usbmon's text form"],
  ['Dear support,\nit jams.\n', '--format can name one'],
])('says what %j is', async (content, cause) => {
  await expect(readContent(content)).rejects.toThrow(cause);
});

it('names a file that cannot be read', async () => {
  await expect(readFile(scratchFolder())).rejects.toThrow('it is a folder');
  await expect(readFile(`${scratchFolder()}/missing`)).rejects.toThrow(
    /missing: Cannot read it: there is no such file/,
  );
});

it('takes --format over the content', async () => {
  expect((await readContent('1B 61', { format: 'raw' })).tx).toBe('3142203631');
});
