export const ESC = 0x1b;
export const SUB = 0x1a;
export const FORM_FEED = 0x0c;
export const CR = 0x0d;
export const LF = 0x0a;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

const HEX_PAIRS: readonly string[] = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
const SINGLE_BYTES: readonly Uint8Array[] = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte));

/** Below this length a loop beats a call into native code. */
const SHORT = 24;

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A shared array of one byte. Like all bytes in events and exchanges, it must not be changed. */
export function singleByte(byte: number): Uint8Array {
  return SINGLE_BYTES[byte] as Uint8Array;
}

/** `1b7231`, as in recordings and JSON. */
export function toHex(bytes: Uint8Array): string {
  if (bytes.length > SHORT) return asBuffer(bytes).toString('hex');
  let hex = '';
  for (let at = 0; at < bytes.length; at++) hex += HEX_PAIRS[bytes[at] as number];
  return hex;
}

/** `1B 72 31`, for people. */
export function toSpacedHex(bytes: Uint8Array): string {
  let hex = '';
  for (let at = 0; at < bytes.length; at++) hex += (at === 0 ? '' : ' ') + HEX_PAIRS[bytes[at] as number];
  return hex.toUpperCase();
}

/** Reads hex that is known to be well formed. For what people type, see language/hex.ts. */
export function fromHex(hex: string): Uint8Array {
  return new Uint8Array(Buffer.from(hex, 'hex'));
}

export function fromLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export function toLatin1(bytes: ArrayLike<number>, from = 0, to: number = bytes.length): string {
  let text = '';
  for (let at = from; at < to; at++) text += String.fromCharCode(bytes[at] as number);
  return text;
}

export function copyBytes(bytes: ArrayLike<number>, from = 0, to: number = bytes.length): Uint8Array {
  if (to - from === 1) return singleByte(bytes[from] as number);
  if (to <= from) return NO_BYTES;
  if (to - from > SHORT && bytes instanceof Uint8Array) return new Uint8Array(bytes.subarray(from, to));
  const copy = new Uint8Array(to - from);
  for (let at = from; at < to; at++) copy[at - from] = bytes[at] as number;
  return copy;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0] as Uint8Array;
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}
