// One form for a USB request block as usbmon and USBPcap record it.
import { LINK_TYPE } from './numbers.ts';
import { type Packet, u16, u32 } from './packets.ts';

export interface Urb {
  /** The same in a submission and its completion. */
  readonly id: string;
  /** `bus.address`, as Wireshark writes it. */
  readonly device: string;
  readonly kind: 'bulk' | 'control' | 'other';
  /** With 80 set for IN. */
  readonly endpoint: number;
  readonly isCompletion: boolean;
  readonly failed: boolean;
  readonly data: Buffer;
  /** How many bytes passed, of which `data` may be a part. USBPcap does not tell that in an OUT completion. */
  readonly length: number | undefined;
}

export const IN = 0x80;

const USBPCAP_HEADER = 27;
const USBMON_FIELDS = 36;

function kindOf(transferType: number | undefined): Urb['kind'] {
  return transferType === 3 ? 'bulk' : transferType === 2 ? 'control' : 'other';
}

/** Always little-endian. */
function readUsbPcap({ data }: Packet): Urb | undefined {
  if (data.length < USBPCAP_HEADER) return undefined;
  const endpoint = data[21] as number;
  const isCompletion = ((data[16] as number) & 1) === 1;
  const length = data.readUInt32LE(23);
  const start = Math.max(USBPCAP_HEADER, data.readUInt16LE(0));
  return {
    id: data.toString('latin1', 2, 10),
    device: `${data.readUInt16LE(17)}.${data.readUInt16LE(19)}`,
    kind: kindOf(data[22]),
    endpoint,
    isCompletion,
    failed: isCompletion && data.readInt32LE(10) < 0,
    data: data.subarray(start, start + length),
    length: isCompletion && !(endpoint & IN) ? undefined : length,
  };
}

/** In the byte order of the file. */
function readUsbmon({ data, from: { littleEndian, linkType } }: Packet): Urb | undefined {
  if (data.length < USBMON_FIELDS) return undefined;
  const event = String.fromCharCode(data[8] as number);
  const length = event === 'E' ? 0 : u32(data, 32, littleEndian);
  const start = linkType === LINK_TYPE.usbmon ? 48 : 64;
  return {
    id: data.toString('latin1', 0, 8),
    device: `${u16(data, 12, littleEndian)}.${data[11]}`,
    kind: kindOf(data[9]),
    endpoint: data[10] as number,
    isCompletion: event !== 'S',
    failed: event !== 'S' && u32(data, 28, littleEndian) !== 0,
    data: data.subarray(start, start + length),
    length,
  };
}

export function isUsb(linkType: number): boolean {
  return linkType === LINK_TYPE.usbPcap || linkType === LINK_TYPE.usbmon || linkType === LINK_TYPE.usbmonMapped;
}

/** Undefined if the snap length cut even the header. */
export function readUrb(packet: Packet): Urb | undefined {
  return packet.from.linkType === LINK_TYPE.usbPcap ? readUsbPcap(packet) : readUsbmon(packet);
}

/** OUT data is in the submission, and IN data in the completion. */
export function carriesData({ endpoint, isCompletion, length }: Urb): boolean {
  return isCompletion === Boolean(endpoint & IN) && Boolean(length);
}
