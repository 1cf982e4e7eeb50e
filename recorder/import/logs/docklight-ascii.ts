import { fromLatin1 } from '../../../protocol/bytes.ts';
import { decodeWindows1252 } from '../../../protocol/text/decode-text.ts';

const CONTROL_NAMES =
  'NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US';
const CONTROLS = new Map([
  ...CONTROL_NAMES.split(' ').map((name, code) => [name, code] as const),
  ['TAB', 9],
  ['DEL', 0x7f],
]);
const ALL_CHARACTERS = decodeWindows1252(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));

/** The bytes of a line in an ASCII log, with undefined for each character that Windows-1252 lacks. */
export function readAsciiData(text: string): (Uint8Array | undefined)[] {
  const latin1 = text
    .normalize('NFC')
    .replace(/[\u0100-\uffff]/g, (character) => {
      const byte = ALL_CHARACTERS.indexOf(character);
      return byte < 0 ? '\uffff' : String.fromCharCode(byte);
    })
    .replace(/<([A-Z]{2,3}|DC[1-4])>/g, (whole, name: string) => {
      const code = CONTROLS.get(name);
      return code === undefined ? whole : String.fromCharCode(code);
    });
  return latin1
    .split(/(\uffff+)/)
    .filter(Boolean)
    .map((part) => (part[0] === '\uffff' ? undefined : fromLatin1(part)));
}
