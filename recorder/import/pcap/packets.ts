// The containers: pcap and pcapng, in either byte order. What a packet means is for the link types.
import { InputError } from '../../../protocol/errors.ts';
import { LARGEST_PACKET, MIB } from '../../source/limits.ts';
import type { Source } from '../../source/source.ts';
import { checkCandidateCount } from '../candidates.ts';
import { BLOCK, BYTE_ORDER_MAGIC, OPTION } from './numbers.ts';

export interface Interface {
  /** Counts from 0 within its section, as Wireshark does. */
  readonly index: number;
  readonly linkType: number;
  readonly name: string | undefined;
  readonly snapLength: number;
  readonly littleEndian: boolean;
  readonly ticksPerSecond: bigint;
  readonly offsetSeconds: number;
}

export interface Packet {
  readonly from: Interface;
  /** In microseconds since 1970; NaN if the block has no time. */
  readonly time: number;
  /** Part of a larger buffer: copy what is to be kept. */
  readonly data: Buffer;
  /** Before the snap length cut it. */
  readonly length: number;
  readonly comments: readonly string[];
  /** Packets were lost just before this one. */
  readonly afterDrop: boolean;
}

export interface PacketListener {
  packet(packet: Packet): void;
  section?(comments: readonly string[]): void;
  cutOff?(): void;
}

type Options = readonly { readonly code: number; readonly value: Buffer }[];

const PCAP_KINDS: Readonly<Record<number, { ticks: number; recordHeader: number }>> = {
  2712847316: { ticks: 1e6, recordHeader: 16 }, // A1B2C3D4
  2712812621: { ticks: 1e9, recordHeader: 16 }, // A1B23C4D
  2712849716: { ticks: 1e6, recordHeader: 24 }, // A1B2CD34, from patched tcpdumps
};
const PCAP_HEADER = 24;
const NONE: readonly never[] = [];

export function isPcapng(head: Buffer): boolean {
  const hasMagic = head.length >= 12 && [head.readUInt32LE(8), head.readUInt32BE(8)].includes(BYTE_ORDER_MAGIC);
  return hasMagic && head.readUInt32LE(0) === BLOCK.section;
}

export function looksLikePcap(head: Buffer): boolean {
  if (head.length < 4) return false;
  return isPcapng(head) || head.readUInt32LE(0) in PCAP_KINDS || head.readUInt32BE(0) in PCAP_KINDS;
}

export function u16(bytes: Buffer, at: number, littleEndian: boolean): number {
  return littleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
}

export function u32(bytes: Buffer, at: number, littleEndian: boolean): number {
  return littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
}

function checkSize(length: number): number {
  if (length <= LARGEST_PACKET) return length;
  throw new InputError(`a packet claims ${length} bytes, more than the limit of ${LARGEST_PACKET / MIB} MiB`);
}

/** Cuts a stream into records. Both methods throw an InputError that holds the cause alone. */
interface Container {
  /** How many bytes `lengthAt` needs. */
  readonly prefix: number;
  lengthAt(bytes: Buffer, at: number): number;
  read(record: Buffer): void;
}

class Pcap implements Container {
  readonly prefix = 12;
  readonly #listener: PacketListener;
  readonly #littleEndian: boolean;
  readonly #kind: { ticks: number; recordHeader: number };
  #interface: Interface | undefined;

  constructor(head: Buffer, listener: PacketListener) {
    this.#listener = listener;
    this.#littleEndian = head.readUInt32LE(0) in PCAP_KINDS;
    this.#kind = PCAP_KINDS[u32(head, 0, this.#littleEndian)] as { ticks: number; recordHeader: number };
  }

  lengthAt(bytes: Buffer, at: number): number {
    return this.#interface ? this.#kind.recordHeader + checkSize(u32(bytes, at + 8, this.#littleEndian)) : PCAP_HEADER;
  }

  read(record: Buffer): void {
    const littleEndian = this.#littleEndian;
    const { ticks, recordHeader } = this.#kind;
    const word = (at: number): number => u32(record, at, littleEndian);
    if (this.#interface) {
      const time = word(0) * 1e6 + Math.floor((word(4) * 1e6) / ticks);
      const data = record.subarray(recordHeader);
      this.#listener.packet({ from: this.#interface, time, data, length: word(12), comments: NONE, afterDrop: false });
    } else {
      const clock = { ticksPerSecond: BigInt(ticks), offsetSeconds: 0 };
      const linkType = word(20) & 0xffff;
      this.#interface = { index: 0, linkType, name: undefined, snapLength: word(16), littleEndian, ...clock };
    }
  }
}

function commentsIn(options: Options): readonly string[] {
  if (options.length === 0) return NONE;
  return options.filter(({ code }) => code === OPTION.comment).map(({ value }) => value.toString());
}

function isNonZero(options: Options, ...codes: readonly number[]): boolean {
  return options.some(({ code, value }) => codes.includes(code) && value.some((byte) => byte !== 0));
}

function timeOf(high: number, low: number, { ticksPerSecond, offsetSeconds }: Interface): number {
  if (ticksPerSecond === 1_000_000n) return high * 2 ** 32 + low + offsetSeconds * 1e6;
  return Number((((BigInt(high) << 32n) + BigInt(low)) * 1_000_000n) / ticksPerSecond) + offsetSeconds * 1e6;
}

const SHORTEST_BODY: Readonly<Record<number, number>> = {
  [BLOCK.section]: 16,
  [BLOCK.interface]: 8,
  [BLOCK.oldPacket]: 20,
  [BLOCK.simplePacket]: 4,
  [BLOCK.statistics]: 12,
  [BLOCK.packet]: 20,
};

class Pcapng implements Container {
  readonly prefix = 12;
  readonly #source: Source;
  readonly #listener: PacketListener;
  #littleEndian = true;
  #interfaces: Interface[] = [];

  constructor(source: Source, listener: PacketListener) {
    this.#source = source;
    this.#listener = listener;
  }

  lengthAt(bytes: Buffer, at: number): number {
    if (bytes.readUInt32LE(at) === BLOCK.section) this.#littleEndian = bytes.readUInt32LE(at + 8) === BYTE_ORDER_MAGIC;
    const length = checkSize(u32(bytes, at + 4, this.#littleEndian));
    if (length < 12 || length % 4 !== 0) throw new InputError(`a block cannot have the length ${length}`);
    return length;
  }

  read(block: Buffer): void {
    const type = u32(block, 0, this.#littleEndian);
    const body = block.subarray(8, -4);
    if (u32(block, block.length - 4, this.#littleEndian) !== block.length) {
      throw new InputError("a block's two lengths differ");
    }
    if (body.length < (SHORTEST_BODY[type] ?? 0)) throw new InputError('a block is too short for its type');
    if (type === BLOCK.packet || type === BLOCK.oldPacket) this.#readPacket(body, type === BLOCK.oldPacket);
    else if (type === BLOCK.simplePacket) this.#readSimplePacket(body);
    else if (type === BLOCK.interface) this.#readInterface(body);
    else if (type === BLOCK.section) this.#readSection(body);
    else if (
      type === BLOCK.statistics &&
      isNonZero(this.#options(body, 12), OPTION.interfaceDrops, OPTION.systemDrops)
    ) {
      this.#source.warn(
        'The capture says that packets were dropped, but not where. Capture with a larger buffer (dumpcap -B).',
      );
    }
  }

  #options(body: Buffer, from: number): Options {
    if (from >= body.length) return NONE;
    const options: Options[number][] = [];
    for (let at = from; at + 4 <= body.length; ) {
      const [code, length] = [u16(body, at, this.#littleEndian), u16(body, at + 2, this.#littleEndian)];
      if (code === 0) break;
      options.push({ code, value: body.subarray(at + 4, at + 4 + length) });
      at += 4 + Math.ceil(length / 4) * 4;
    }
    return options;
  }

  #readSection(body: Buffer): void {
    const version = u16(body, 4, this.#littleEndian);
    if (version !== 1) throw new InputError(`a section has the unknown version ${version}`);
    this.#interfaces = [];
    this.#listener.section?.(commentsIn(this.#options(body, 16)));
  }

  #readInterface(body: Buffer): void {
    const littleEndian = this.#littleEndian;
    const options = this.#options(body, 8);
    const option = (wanted: number): Buffer | undefined => options.find(({ code }) => code === wanted)?.value;
    const resolution = option(OPTION.timeResolution)?.[0] ?? 6;
    const offset = option(OPTION.timeOffset);
    checkCandidateCount(this.#interfaces.length, this.#source.name);
    this.#interfaces.push({
      index: this.#interfaces.length,
      linkType: u16(body, 0, littleEndian),
      name: option(OPTION.interfaceName)?.toString().replaceAll('\0', '') || undefined,
      snapLength: u32(body, 4, littleEndian),
      littleEndian,
      ticksPerSecond: (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f),
      offsetSeconds:
        offset?.length === 8 ? Number(littleEndian ? offset.readBigInt64LE() : offset.readBigInt64BE()) : 0,
    });
  }

  #interfaceAt(index: number): Interface {
    const found = this.#interfaces[index];
    if (!found) throw new InputError(`a packet names interface ${index}, which the file does not describe`);
    return found;
  }

  #readPacket(body: Buffer, isOld: boolean): void {
    const word = (at: number): number => u32(body, at, this.#littleEndian);
    const from = this.#interfaceAt(isOld ? u16(body, 0, this.#littleEndian) : word(0));
    const captured = word(12);
    if (20 + captured > body.length) throw new InputError('a packet is longer than its block');
    const options = this.#options(body, 20 + Math.ceil(captured / 4) * 4);
    this.#listener.packet({
      from,
      time: timeOf(word(4), word(8), from),
      data: body.subarray(20, 20 + captured),
      length: word(16),
      comments: commentsIn(options),
      afterDrop: isNonZero(options, OPTION.dropCount),
    });
  }

  #readSimplePacket(body: Buffer): void {
    const from = this.#interfaceAt(0);
    const length = u32(body, 0, this.#littleEndian);
    const data = body.subarray(4, 4 + Math.min(length, from.snapLength || length));
    this.#listener.packet({ from, time: Number.NaN, data, length, comments: NONE, afterDrop: false });
  }
}

/** Gives each packet to the listener, and pauses after each piece of the file. */
export async function* readPackets(source: Source, listener: PacketListener): AsyncIterable<void> {
  const file = source.name;
  if (!looksLikePcap(source.head)) throw new InputError('This is neither pcap nor pcapng.', { file });
  const container = isPcapng(source.head) ? new Pcapng(source, listener) : new Pcap(source.head, listener);
  let waiting: Buffer[] = [];
  let waitingLength = 0;
  let needed = container.prefix;
  let offset = 0;
  for await (const chunk of source.chunks()) {
    waiting.push(chunk);
    waitingLength += chunk.length;
    if (waitingLength < needed) continue;
    const bytes = Buffer.concat(waiting);
    let at = 0;
    try {
      for (; ; at += needed) {
        needed = at + container.prefix > bytes.length ? container.prefix : container.lengthAt(bytes, at);
        if (at + needed > bytes.length) break;
        container.read(bytes.subarray(at, at + needed));
      }
    } catch (error) {
      if (!(error instanceof InputError) || error.place) throw error;
      throw new InputError(`The capture is damaged at byte ${offset + at}: ${error.reason}.`, { file });
    }
    offset += at;
    waiting = [bytes.subarray(at)];
    waitingLength = bytes.length - at;
    yield;
  }
  if (waitingLength > 0) listener.cutOff?.();
}
