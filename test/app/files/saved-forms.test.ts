// Every kind of text file reads the same after Notepad, PowerShell, mail or a word processor.
import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../../app/files/config.ts';
import { loadCatalog } from '../../../app/files/load-catalog.ts';
import { loadScript } from '../../../app/files/load-script.ts';
import { readTextFile } from '../../../app/files/read-file.ts';
import { toHex } from '../../../protocol/bytes.ts';
import { parseProfile } from '../../../protocol/simulator/profile-file.ts';
import { BOTH_SIDES, readFile, savedAs } from '../../support/captures.ts';
import { catalog } from '../../support/dialogue.ts';
import { docklightLog, hexDump, recordingText, socatLog, straceLog } from '../../support/logs.ts';

const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const curly = (text: string) => text.replace(/"([^"\n]*)"/g, '“$1”');
const windows1252 = (text: string) => Buffer.from(text.replaceAll('“', '\x93').replaceAll('”', '\x94'), 'latin1');
const outsideQuotes = (space: string) => (text: string) =>
  text.replace(/"[^"\n]*"| /g, (found) => (found === ' ' ? space : found));

const FORMS = Object.entries<(text: string) => string | Buffer>({
  'a BOM': (text) => `\ufeff${text}`,
  "PowerShell's UTF-16": (text) => utf16(`\ufeff${crlf(text)}`),
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 without a BOM': utf16,
  'Windows-1252': windows1252,
  'Windows-1252 with curly quotes': (text) => windows1252(crlf(curly(text))),
  CRLF: crlf,
  'CRLF converted twice': (text) => crlf(crlf(text)),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'no last newline': (text) => text.trimEnd(),
  'blank lines': (text) => `\n\n${text.replaceAll('\n', '\n \n\n')}`,
  'trailing spaces': (text) => text.replaceAll('\n', ' \t\n'),
  tabs: outsideQuotes('\t'),
  'no-break spaces': outsideQuotes('\u00a0'),
  'curly quotes': curly,
  'decomposed accents': (text) => text.normalize('NFD'),
});

const json = (value: object) => `${JSON.stringify(value, null, 2)}\n`;
const upperOutsideQuotes = (text: string) =>
  text.replace(/"[^"\n]*"|[a-z]/g, (found) => (found.length === 1 ? found.toUpperCase() : found));
const upper =
  (...words: string[]) =>
  (text: string) =>
    text.replace(new RegExp(`"(${words.join('|')})"`, 'g'), (word) => word.toUpperCase());

async function traffic(path: string) {
  const { tx, rx, gaps } = await readFile(path);
  return { tx, rx, gaps };
}

const KINDS = [
  {
    kind: 'script',
    text: '# Grüße\nx 12; text "Café ß"\n<ESC>J<0a> ; feed\nhex 1b 61\nuntil status.cardInPosition within 2s\n',
    read: async (path: string) =>
      (await loadScript(path, { catalog })).map((step) => (step.kind === 'send' ? toHex(step.bytes) : step.kind)),
    expected: ['1b783132', '436166e920e1', '1b4a0a', '1b61', 'until'],
    inUpperCase: upperOutsideQuotes,
  },
  {
    kind: 'catalog',
    text: json({
      version: 1,
      commands: [
        { name: 'warmth', opcode: '<ESC>$T', params: [{ kind: 'number', name: 'N', digits: 1 }], help: 'Die Wärme' },
      ],
    }),
    read: async (path: string) => (await loadCatalog({ catalog: [path] })).find('warmth'),
    expected: { opcode: '\x1b$T', help: 'Die Wärme', params: [{ kind: 'number', digits: 1 }] },
    inUpperCase: upper('commands', 'kind', 'number', 'digits', 'help'),
  },
  {
    kind: 'profile',
    text: json({ invented: ['Gerät zwei'], firmware: 'CX0000902', terminator: 'crlf' }),
    read: async (path: string) => parseProfile(readTextFile(path), path, catalog),
    expected: { invented: ['Gerät zwei'], firmware: 'CX0000902', terminator: 'crlf' },
    inUpperCase: upper('firmware', 'terminator', 'crlf'),
  },
  {
    kind: 'config',
    text: json({ targets: { büro: { target: 'COM3', parity: 'even', baud: 'auto' } }, ui: { theme: 'light' } }),
    read: loadConfig,
    expected: { targets: { büro: { target: 'COM3', parity: 'even', baud: 'auto' } }, ui: { theme: 'light' } },
    inUpperCase: upper('targets', 'parity', 'even', 'auto', 'ui', 'theme', 'light'),
  },
  {
    kind: 'recording',
    text: `${recordingText()}{"t":999999, "type":"mark", "text":"Grüße hier"}\n`,
    read: async (path: string) => ({ ...(await traffic(path)), mark: (await readFile(path)).marks[0].normalize() }),
    expected: { ...BOTH_SIDES, gaps: [], mark: 'Grüße hier' },
    inUpperCase: (text: string) => text.toUpperCase().replace('GRÜSSE HIER', 'Grüße hier'),
  },
  ...Object.entries({ 'Docklight log': docklightLog(), 'socat log': socatLog(), 'strace log': straceLog() }).map(
    ([kind, text]) => ({
      kind,
      text,
      read: traffic,
      expected: { ...BOTH_SIDES, gaps: [] },
      // strace's own words keep their case.
      inUpperCase: (saved: string) =>
        kind === 'strace log' ? saved.replace(/(?<=\\x)../g, (hex) => hex.toUpperCase()) : saved.toUpperCase(),
    }),
  ),
  {
    kind: 'hex dump',
    text: hexDump(),
    read: traffic,
    expected: { tx: BOTH_SIDES.tx, gaps: [] },
    inUpperCase: (text: string) => text.toUpperCase(),
  },
];

describe.each(KINDS)('a $kind', ({ text, read, expected, inUpperCase }) => {
  it.each([...FORMS, ['upper case', inUpperCase] as const])('reads with %s', async (_, save) => {
    expect(await read(savedAs('saved', save(text)))).toMatchObject(expected);
  });

  it('names UTF-32 as the cause', async () => {
    const utf32 = Buffer.from(Uint32Array.from(`\ufeff${text}`, (character) => character.charCodeAt(0)).buffer);
    await expect(read(savedAs('saved', utf32))).rejects.toThrow(/saved: It is saved as UTF-32/);
  });
});

it('names the line at which ">>" in PowerShell changed the encoding of a script', async () => {
  const mixed = Buffer.concat([Buffer.from('firmware\r\nparam 0\r\nerror-code\r\n'), utf16('status\r\n')]);
  await expect(loadScript(savedAs('mixed', mixed), { catalog })).rejects.toThrow(/:4: .*mix UTF-16/);
});

it('loses no traffic silently where that happened to a log', async () => {
  const log = docklightLog().repeat(3);
  const mixed = Buffer.concat([Buffer.from(log), utf16('13.03.2019 14:10:29.000 [TX] - 1A \r\n')]);
  await expect(traffic(savedAs('mixed', mixed))).rejects.toThrow(/:43: .*mix UTF-16/);
});

it('refuses a key that stands twice, in any case', async () => {
  await expect(loadConfig(savedAs('twice', '{"ui": {},\n "UI": {}}'))).rejects.toThrow(/:2:2: "ui" stands twice/);
});
