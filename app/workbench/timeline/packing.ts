// Events and rows as bytes, for the scratch file and for the pipe between the two processes: JSON for the structure,
// and the traffic's own bytes behind it, as they are.
import { singleByte } from '../../../protocol/bytes.ts';
import type { Origin, TrafficEvent } from '../../../protocol/events.ts';

/** `put` stores bytes and returns their length; `take` gives them back, in the same order. */
export interface Packing<Item, Shape> {
  pack(item: Item, put: (bytes: Uint8Array) => number): Shape;
  unpack(shape: Shape, take: (length: number) => Uint8Array): Item;
}

const LENGTH_SIZE = 4;

export function pack<Item, Shape>(items: readonly Item[], packing: Packing<Item, Shape>): Uint8Array {
  const parts: Uint8Array[] = [];
  let length = 0;
  const put = (bytes: Uint8Array): number => {
    if (bytes.length > 0) parts.push(bytes);
    length += bytes.length;
    return bytes.length;
  };
  const json = JSON.stringify(items.map((item) => packing.pack(item, put)));
  let at = LENGTH_SIZE + Buffer.byteLength(json);
  const packed = Buffer.allocUnsafe(at + length);
  packed.writeUInt32LE(at);
  packed.write(json, LENGTH_SIZE);
  for (const part of parts) {
    if (part.length === 1) packed[at] = part[0] as number;
    else packed.set(part, at);
    at += part.length;
  }
  return packed;
}

export function unpack<Item, Shape>(packed: Uint8Array, packing: Packing<Item, Shape>): Item[] {
  const buffer = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  let at = buffer.readUInt32LE();
  const shapes: Shape[] = JSON.parse(buffer.toString('utf8', LENGTH_SIZE, at));
  const take = (length: number): Uint8Array => {
    at += length;
    if (length === 1) return singleByte(buffer[at - 1] as number);
    return new Uint8Array(buffer.buffer, buffer.byteOffset + at - length, length);
  };
  return shapes.map((shape) => packing.unpack(shape, take));
}

export type EventShape = [t: number, isSent: 0 | 1, length: number, origin: Origin | 0] | TrafficEvent;

export const EVENT_PACKING: Packing<TrafficEvent, EventShape> = {
  pack: (event, put) =>
    'bytes' in event ? [event.t, event.type === 'tx' ? 1 : 0, put(event.bytes), event.origin ?? 0] : event,
  unpack: (shape, take) =>
    Array.isArray(shape)
      ? { t: shape[0], type: shape[1] ? 'tx' : 'rx', bytes: take(shape[2]), origin: shape[3] || undefined }
      : shape,
};
