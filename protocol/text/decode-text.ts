import { isUtf8 } from 'node:buffer';
import { InputError, type Place } from '../errors.ts';

export interface TextEncoding {
  /** Files of single bytes count as UTF-8 here. Each line that is not falls back to Windows-1252. */
  readonly name: 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32';
  readonly bomLength: number;
}

const BOMS: readonly (readonly [TextEncoding['name'], readonly number[]])[] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
];

// Bytes 80 to 9F. Some versions of Node take TextDecoder's "windows-1252" for Latin-1, which lacks them.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SAMPLE_LENGTH = 1024;

/** Whether most pairs are a character of plain text with its zero byte at that place in the pair. */
function isMostlyUtf16(head: Uint8Array, zeroAt: 0 | 1): boolean {
  const pairs = Math.floor(Math.min(head.length, SAMPLE_LENGTH) / 2);
  let plain = 0;
  for (let at = 0; at < pairs * 2; at += 2) {
    const code = head[at + 1 - zeroAt] as number;
    if (head[at + zeroAt] === 0 && (code >= 0x20 || code === 9 || code === 10 || code === 13)) plain++;
  }
  return plain > pairs * 0.7;
}

export function detectEncoding(head: Uint8Array): TextEncoding {
  const marked = BOMS.find(([, bom]) => bom.every((byte, at) => head[at] === byte));
  if (marked) return { name: marked[0], bomLength: marked[1].length };
  return { name: isMostlyUtf16(head, 1) ? 'utf-16le' : isMostlyUtf16(head, 0) ? 'utf-16be' : 'utf-8', bomLength: 0 };
}

export function unreadEncoding(file: string | undefined): InputError {
  return new InputError('It is saved as UTF-32, which cxone does not read. Save it as UTF-8.', { file });
}

export function mixedEncodings(place: Place): InputError {
  return new InputError(
    "This is not plain text: it holds a zero byte. It may be binary or a word processor's document, or mix UTF-16 " +
      'with another encoding, as ">>" in PowerShell does. Save it as UTF-8 text.',
    place,
  );
}

export function decodeWindows1252(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (high) => WINDOWS_1252.charAt(high.charCodeAt(0) - 0x80));
}

/** Line by line, because one file may have been added to by programs with different habits. */
export function decodeUtf8Or1252(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  let text = '';
  for (let from = 0; from < bytes.length; ) {
    const line = bytes.subarray(from, bytes.indexOf(0x0a, from) + 1 || bytes.length);
    text += isUtf8(line) ? line.toString('utf8') : decodeWindows1252(line);
    from += line.length;
  }
  return text;
}

/** Reads a text file however it was saved: UTF-8 or UTF-16 with or without a BOM, or Windows-1252. Lines end in LF. */
export function decodeText(bytes: Uint8Array, file?: string): string {
  const { name, bomLength } = detectEncoding(bytes);
  if (name === 'utf-32') throw unreadEncoding(file);
  const body = Buffer.from(bytes.buffer, bytes.byteOffset + bomLength, bytes.length - bomLength);
  const decoded = name === 'utf-8' ? decodeUtf8Or1252(body) : new TextDecoder(name).decode(body);
  // CR CR LF is what a second conversion makes of CR LF. Joined files have a BOM at the start of a later line.
  const text = decoded.replace(/\r\r\n|\r\n?/g, '\n').replace(/^\ufeff/gm, '');
  const zeroAt = text.indexOf('\0');
  if (zeroAt < 0) return text;
  throw mixedEncodings({ file, line: text.slice(0, zeroAt).split('\n').length });
}
