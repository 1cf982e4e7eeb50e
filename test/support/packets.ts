// Packets and their containers, written from the formats' descriptions. The tests have tshark confirm them.
import { TRANSFERS } from './captures.ts';

export const START = Date.UTC(2026, 0, 5, 9, 30) * 1000;

export interface Urb {
  t: number;
  id?: number;
  address?: number;
  /** With 80 set for IN. */
  endpoint: number;
  /** 1 interrupt, 2 control, 3 bulk. */
  kind?: number;
  done?: boolean;
  failed?: boolean;
  data?: Uint8Array;
  /** Where it is not that of the data. */
  length?: number;
}

export interface Frame {
  t: number;
  data: Buffer;
}

/** Each pair is a width in bytes and a value. */
function numbers(big: boolean, ...fields: [number, number | bigint][]) {
  return Buffer.concat(
    fields.map(([width, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
      return big ? bytes.subarray(0, width).reverse() : bytes.subarray(0, width);
    }),
  );
}

// biome-ignore format: a header reads best field by field.
export function usbFrame(linkType: number, urb: Urb, big = false): Frame {
  const { t, id = 1, address = 5, endpoint, kind = 3, done = false, failed, data = Buffer.alloc(0) } = urb;
  const stage = kind === 2 ? [3] : [];
  const header = linkType === 249
    ? numbers(false, [2, 27 + stage.length], [8, id], [4, failed ? 0xc0010000 : 0], [2, 9], [1, Number(done)], [2, 1],
        [2, address], [1, endpoint], [1, kind], [4, data.length], [stage.length, 3])
    : numbers(big, [8, id], [1, done ? 0x43 : 0x53], [1, kind], [1, endpoint], [1, address], [2, 1], [1, 0x2d],
        [1, data.length > 0 ? 0 : 0x3c], [8, Math.floor((START + t) / 1e6)], [4, (START + t) % 1e6],
        [4, failed ? -2 : done ? 0 : -115], [4, urb.length ?? data.length], [4, data.length], [8, 0]);
  return { t, data: Buffer.concat([header, Buffer.alloc(linkType === 220 ? 16 : 0), data]) };
}

export function serialFrame(t: number, event: number, data: Uint8Array = Buffer.alloc(0), lines = 0): Frame {
  const header = numbers(true, [4, Math.floor((START + t) / 1e6)], [4, (START + t) % 1e6], [1, event], [1, lines]);
  return { t, data: Buffer.concat([header, Buffer.alloc(2), data]) };
}

/** The conversation as submissions and completions, with the empty replies of an idle printer between. */
export function printerUrbs(address = 5): Urb[] {
  return TRANSFERS.flatMap(({ t, type, bytes }, at): Urb[] => {
    const urb = { t, address, id: address * 1000 + at };
    if (type === 'tx') {
      return [
        { ...urb, endpoint: 0x01, data: bytes },
        { ...urb, endpoint: 0x01, done: true, length: bytes.length },
      ];
    }
    const asking = { ...urb, endpoint: 0x82, length: 64 };
    return [
      asking,
      { ...urb, endpoint: 0x82, done: true },
      asking,
      { ...urb, endpoint: 0x82, done: true, data: bytes },
    ];
  });
}

/** A device's and its configuration's descriptors, for one interface with the bulk endpoints 01 and 82. */
export function descriptorUrbs(address: number, usbClass: number, ids: string): Urb[] {
  const [vendor, product] = ids.split(':').map((id) => Buffer.from(id, 'hex').reverse().toString('hex'));
  const face = `0904000002${usbClass.toString(16).padStart(2, '0')}010200`;
  return [
    `1201000200000040${vendor}${product}000101020301`,
    `09022000010100c001${face}0705010240000007058202400000`,
  ].map((hex) => ({ t: 0, address, endpoint: 0x80, kind: 2, done: true, data: Buffer.from(hex, 'hex') }));
}

export function conversationFrames(linkType: number, big = false): Frame[] {
  if (linkType !== 250) return printerUrbs().map((urb) => usbFrame(linkType, urb, big));
  return TRANSFERS.map(({ t, type, bytes }) => serialFrame(t, type === 'tx' ? 1 : 2, bytes));
}

export function pcap(linkType: number, frames: Frame[], big = false) {
  const records = frames.flatMap(({ t, data }) => [
    numbers(big, [4, Math.floor((START + t) / 1e6)], [4, (START + t) % 1e6], [4, data.length], [4, data.length]),
    data,
  ]);
  return Buffer.concat([numbers(big, [4, 0xa1b2c3d4], [2, 2], [2, 4], [8, 0], [4, 262144], [4, linkType]), ...records]);
}

/** `resolution` is the option's byte: a power of ten, or with 80 set of two. */
export function pcapng(linkType: number, frames: Frame[], { big = false, resolution = 6, offsetSeconds = 0 } = {}) {
  const block = (type: number, ...parts: Buffer[]) => {
    const body = Buffer.concat(parts.flatMap((part) => [part, Buffer.alloc(-part.length & 3)]));
    return Buffer.concat([numbers(big, [4, type], [4, body.length + 12]), body, numbers(big, [4, body.length + 12])]);
  };
  const perSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
  const packets = frames.map(({ t, data }) => {
    const ticks = (BigInt(START + t - offsetSeconds * 1e6) * perSecond + 999_999n) / 1_000_000n;
    return block(6, numbers(big, [4, 0], [4, ticks >> 32n], [4, ticks], [4, data.length], [4, data.length]), data);
  });
  return Buffer.concat([
    block(0x0a0d0d0a, numbers(big, [4, 0x1a2b3c4d], [2, 1], [2, 0], [8, -1])),
    block(
      1,
      numbers(big, [2, linkType], [2, 0], [4, 0], [2, 9], [2, 1], [1, resolution]),
      numbers(big, [2, 14], [2, 8], [8, offsetSeconds], [4, 0]),
    ),
    ...packets,
  ]);
}
