// Masks for the bytes of one exchange. A mask has the length of what it hides, and decodes as that did: a valid
// command stays valid, a broken one broken.
import { CR, concatBytes, ESC, LF } from '../../protocol/bytes.ts';
import type { Catalog, OpcodeNode } from '../../protocol/catalog/catalog.ts';
import type { Argument, CommandSpec, Param } from '../../protocol/catalog/spec.ts';
import { violationsOf } from '../../protocol/catalog/violations.ts';
import { argumentRanges } from '../../protocol/codec/command-reader.ts';
import { replyShapeOf } from '../../protocol/conversation/conversation.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import { tokenOf } from '../replay/section.ts';

export const ZERO = 0x30;
export const LETTER = 0x58;
/** No track and no barcode takes it. */
const FOREIGN = 0x7e;
const SPACE = 0x20;
const STRIPE_LENGTH_DIGITS = 3;

export function isDigit(byte: number | undefined): boolean {
  return byte !== undefined && byte >= ZERO && byte <= ZERO + 9;
}

function filled(bytes: Uint8Array, mask: number, from = 0, to: number = bytes.length): Uint8Array {
  return new Uint8Array(bytes).fill(mask, from, to);
}

/** For bytes that nobody could read. Line ends and noise stay what they are, as pairing depends on it. */
function maskUnread(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte) => (byte === CR || byte === LF ? byte : byte < SPACE ? 0 : byte > FOREIGN ? 0xff : LETTER));
}

/** For a reply that must still fit its query. */
function maskInShape(bytes: Uint8Array): Uint8Array {
  const unread = maskUnread(bytes);
  return bytes.map((byte, at) => {
    const isSign = at === 0 && (byte === 0x2b || byte === 0x2d);
    const partsNumbers = byte === SPACE && isDigit(bytes[at - 1]) && isDigit(bytes[at + 1]);
    return isDigit(byte) ? ZERO : isSign || partsNumbers ? byte : (unread[at] as number);
  });
}

/** How many bytes of an argument are its count. */
function countLength(param: Param): number {
  return param.kind === 'block' ? 1 : param.kind === 'counted-text' ? param.digits : 0;
}

function dataMask(spec: CommandSpec, param: Param, args: readonly Argument[]): number {
  if (param.kind === 'block') return 0;
  if (param.kind === 'text' || param.kind === 'char') return LETTER;
  return violationsOf(spec, args).some(({ rule }) => rule.endsWith('-character')) ? FOREIGN : ZERO;
}

function maskArguments(spec: CommandSpec, args: readonly Argument[], tx: Uint8Array): Uint8Array {
  if (args.every((argument) => typeof argument === 'number')) return tx;
  const masked = new Uint8Array(tx);
  argumentRanges(spec, tx).forEach(({ from }, at) => {
    const [param, argument] = [spec.params[at] as Param, args[at]];
    const dataFrom = from + countLength(param);
    if (typeof argument === 'object') masked.fill(dataMask(spec, param, args), dataFrom, dataFrom + argument.length);
  });
  return masked;
}

/** How much of a broken command is its opcode and the numbers before any data. */
function frameLength(bytes: Uint8Array, catalog: Catalog): number {
  if (bytes[0] !== ESC) return 0;
  let node: OpcodeNode = catalog.opcodes;
  let at = 0;
  while (!node.spec) {
    const next = node.next[bytes[at++] ?? -1];
    if (!next) return at;
    node = next;
  }
  for (const param of node.spec.params) {
    if (param.kind === 'block' || param.kind === 'byte') at++;
    if (param.kind === 'number' && param.signed && (bytes[at] === 0x2b || bytes[at] === 0x2d)) at++;
    if (param.kind === 'number' || param.kind === 'counted-text') {
      for (const end = at + param.digits; at < end; at++) if (!isDigit(bytes[at])) return at;
    }
    if (param.kind !== 'number' && param.kind !== 'byte') break;
  }
  return at;
}

export function maskCommand({ command, spec, args, tx }: Exchange, catalog: Catalog): Uint8Array {
  if (spec) return maskArguments(spec, args, tx);
  if (command === 'gateway') return filled(tx, LETTER);
  const frame = frameLength(tx, catalog);
  return concatBytes([tx.subarray(0, frame), maskUnread(tx.subarray(frame))]);
}

/** `before` is how many bytes of this reply had come earlier. */
function maskStripeReply({ rx, terminatorLength }: Exchange, before: number): Uint8Array {
  const lengthEnd = Math.max(0, STRIPE_LENGTH_DIGITS - before);
  if (!rx.subarray(0, lengthEnd).every(isDigit)) return maskUnread(rx);
  return filled(rx, ZERO, lengthEnd, rx.length - terminatorLength);
}

/** `suspect` says that a reply which fits its query may yet be a piece of something else. */
export function maskReply(exchange: Exchange, suspect: boolean): Uint8Array {
  const { rx, outcome, lateFor, fields } = exchange;
  const query = lateFor ?? exchange;
  if (rx.length === 0) return rx;
  const shape = query.tx.length > 0 || query.command === 'gateway' ? replyShapeOf(tokenOf(query)) : undefined;
  if (shape?.kind === 'open') return filled(rx, LETTER);
  const isRead = lateFor ? Object.keys(fields).length > 0 : outcome === 'answered';
  if (!shape || outcome === 'malformed' || (lateFor && !isRead)) return maskUnread(rx);
  if (shape.kind === 'stripe') return suspect ? maskInShape(rx) : maskStripeReply(exchange, lateFor?.rx.length ?? 0);
  if (shape.kind === 'status') return suspect ? filled(rx, ZERO) : rx;
  // A character's width tells much about the character, and a user's command may read anything.
  const tells = query.command === 'char-size' || query.spec?.group === 'user';
  return suspect || tells || !isRead ? maskInShape(rx) : rx;
}
