// Writes a PNG of any kind that the format allows, which pngjs cannot.
import { crc32, deflateSync } from 'node:zlib';

export const CHANNELS = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const ADAM7 = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];

interface Drawing {
  width: number;
  height: number;
  samples(x: number, y: number): number[];
  colourType?: keyof typeof CHANNELS;
  depth?: number;
  interlaced?: boolean;
  /** 0 to 4: none, sub, up, average, Paeth. */
  filter?: number;
  chunks?: [string, number[]][];
}

export function chunk(type: string, data: ArrayLike<number>) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Uint8Array.from(data), Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

export function pngAround(pixels: Uint8Array, drawing: Omit<Drawing, 'samples'>) {
  const { width, height, colourType = 0, depth = 8, interlaced, chunks = [] } = drawing;
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, colourType, 0, 0, interlaced ? 1 : 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const packed = deflateSync(pixels);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    ...chunks.map(([type, data]) => chunk(type, data)),
    chunk('IDAT', packed.subarray(0, 5)),
    chunk('IDAT', packed.subarray(5)),
    chunk('IEND', []),
  ]);
}

function packRow(samples: number[], depth: number) {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, '0')).join('');
  return (bits.match(/.{1,8}/g) ?? []).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2));
}

function filtered(row: number[], above: number[], step: number, filter: number) {
  return row.map((byte, at) => {
    const [a = 0, b = 0, c = 0] = [row[at - step], above[at], above[at - step]];
    const paeth = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q))[0];
    return (byte - [0, a, b, (a + b) >> 1, paeth][filter]) & 0xff;
  });
}

export function makePng(drawing: Drawing) {
  const { width, height, samples, colourType = 0, depth = 8, interlaced, filter = 0 } = drawing;
  const bytes: number[] = [];
  for (const pass of interlaced ? '1234567' : '1') {
    let above: number[] = [];
    for (let y = 0; y < height; y++) {
      const columns = [...Array(width).keys()].filter((x) => !interlaced || ADAM7[y % 8][x % 8] === pass);
      if (columns.length === 0) continue;
      const row = packRow(
        columns.flatMap((x) => samples(x, y)),
        depth,
      );
      bytes.push(filter, ...filtered(row, above, Math.ceil((CHANNELS[colourType] * depth) / 8), filter));
      above = row;
    }
  }
  return pngAround(Uint8Array.from(bytes), drawing);
}

/** From rows of # (black), + (dark grey), - (light grey) and . (white). */
export function sketchedPng(rows: string[]) {
  return makePng({ width: rows[0].length, height: rows.length, samples: (x, y) => ['#+-.'.indexOf(rows[y][x]) * 85] });
}

export function plainPng(width: number, height: number, grey = 0) {
  const rows = new Uint8Array((width + 1) * height).map((_, at) => (at % (width + 1) === 0 ? 0 : grey));
  return pngAround(rows, { width, height });
}
