// Telnet's framing (RFC 854, 855). FF starts a command, so as data it is doubled.

export const IAC = 0xff;
export const WILL = 0xfb;
export const WONT = 0xfc;
export const DO = 0xfd;
export const DONT = 0xfe;
const BEGIN = 0xfa;
const END = 0xf0;

const LONGEST_SUBNEGOTIATION = 256;

export interface TelnetListener {
  negotiation(verb: number, option: number): void;
  /** The option's number, then its parameters. */
  subnegotiation(bytes: readonly number[]): void;
}

export function escapeData(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(IAC)) return bytes;
  const escaped = new Uint8Array(bytes.length * 2);
  let length = 0;
  for (const byte of bytes) {
    escaped[length++] = byte;
    if (byte === IAC) escaped[length++] = IAC;
  }
  return escaped.subarray(0, length);
}

export function subnegotiation(bytes: readonly number[]): number[] {
  return [IAC, BEGIN, ...escapeData(Uint8Array.from(bytes)), IAC, END];
}

export class TelnetReader {
  readonly #listener: TelnetListener;
  #afterIac = false;
  #verb: number | undefined;
  #parameters: number[] | undefined;

  constructor(listener: TelnetListener) {
    this.#listener = listener;
  }

  /** Returns the data among the bytes. */
  push(bytes: Uint8Array): Uint8Array {
    if (!this.#afterIac && this.#verb === undefined && !this.#parameters && !bytes.includes(IAC)) return bytes;
    const data = new Uint8Array(bytes.length);
    let length = 0;
    for (const byte of bytes) {
      if (!this.#isLiteral(byte)) continue;
      if (!this.#parameters) data[length++] = byte;
      else if (this.#parameters.length < LONGEST_SUBNEGOTIATION) this.#parameters.push(byte);
    }
    return data.subarray(0, length);
  }

  /** Acts on a byte of a command. */
  #isLiteral(byte: number): boolean {
    const verb = this.#verb;
    if (verb !== undefined) {
      this.#verb = undefined;
      this.#listener.negotiation(verb, byte);
      return false;
    }
    if (!this.#afterIac) {
      this.#afterIac = byte === IAC;
      return byte !== IAC;
    }
    this.#afterIac = false;
    if (byte === IAC) return true;
    if (byte === END && this.#parameters) this.#listener.subnegotiation(this.#parameters);
    this.#parameters = byte === BEGIN ? [] : undefined;
    if (byte >= WILL) this.#verb = byte;
    return false;
  }
}
