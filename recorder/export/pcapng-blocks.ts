// Writes pcapng's blocks, little-endian, with times in microseconds.
import { BLOCK, BYTE_ORDER_MAGIC, LINK_TYPE, OPTION, SERIAL } from '../import/pcap/numbers.ts';

export interface SerialPacket {
  /** In microseconds since 1970. */
  readonly time: number;
  readonly event: number;
  readonly cts: boolean;
  readonly bytes: Uint8Array;
  /** pcapng's own flag: 1 inbound, 2 outbound, 0 neither. */
  readonly direction: number;
  readonly comments: readonly string[];
}

/** Wireshark refuses a file with a longer packet. */
export const LONGEST_PACKET = 262_144;
const LONGEST_OPTION = 0xffff;

type Option = readonly [code: number, value: string | number];

function padded(length: number): number {
  return (length + 3) & ~3;
}

function lengthOf(value: Option[1]): number {
  return typeof value === 'number' ? 4 : Math.min(LONGEST_OPTION, Buffer.byteLength(value));
}

/** The caller fills the body, which starts at byte 8. */
function block(type: number, bodyLength: number, options: readonly Option[]): Buffer {
  let at = 8 + padded(bodyLength);
  const length = options.reduce((sum, [, value]) => sum + 4 + padded(lengthOf(value)), at + 8);
  const bytes = Buffer.allocUnsafe(length).fill(0);
  bytes.writeUInt32LE(type, 0);
  bytes.writeUInt32LE(length, 4);
  bytes.writeUInt32LE(length, length - 4);
  for (const [code, value] of options) {
    const valueLength = lengthOf(value);
    bytes.writeUInt16LE(code, at);
    bytes.writeUInt16LE(valueLength, at + 2);
    if (typeof value === 'number') bytes.writeUInt32LE(value, at + 4);
    else bytes.write(value, at + 4, valueLength);
    at += 4 + padded(valueLength);
  }
  return bytes;
}

function commentOptions(comments: readonly string[]): Option[] {
  return comments.map((comment) => [OPTION.comment, comment]);
}

export function sectionBlock(comments: readonly string[]): Buffer {
  const bytes = block(BLOCK.section, 16, [...commentOptions(comments), [OPTION.application, 'cxone']]);
  bytes.writeUInt32LE(BYTE_ORDER_MAGIC, 8);
  bytes.writeUInt16LE(1, 12);
  // The section's length is not given.
  return bytes.fill(0xff, 16, 24);
}

export function interfaceBlock(name: string): Buffer {
  const bytes = block(BLOCK.interface, 8, name === '' ? [] : [[OPTION.interfaceName, name]]);
  bytes.writeUInt16LE(LINK_TYPE.serial, 8);
  bytes.writeUInt32LE(LONGEST_PACKET, 12);
  return bytes;
}

export function packetBlock({ time, event, cts, bytes: data, direction, comments }: SerialPacket): Buffer {
  const length = SERIAL.headerLength + data.length;
  const bytes = block(BLOCK.packet, 20 + length, [...commentOptions(comments), [OPTION.packetFlags, direction]]);
  bytes.writeUInt32LE(Math.floor(time / 2 ** 32), 12);
  bytes.writeUInt32LE(time % 2 ** 32, 16);
  bytes.writeUInt32LE(length, 20);
  bytes.writeUInt32LE(length, 24);
  const packet = bytes.subarray(28);
  packet.writeUInt32BE(Math.floor(time / 1e6) % 2 ** 32, 0);
  packet.writeUInt32BE(time % 1e6, 4);
  packet[SERIAL.eventAt] = event;
  packet[SERIAL.linesAt] = cts ? SERIAL.cts : 0;
  packet.set(data, SERIAL.headerLength);
  return bytes;
}
