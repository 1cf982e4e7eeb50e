// Every command that reads a line imports this, so pngjs and zlib are required only when a picture is used.
import { concatBytes, toLatin1 } from '../bytes.ts';
import { codeOf, InputError, messageOf } from '../errors.ts';
import { type Picture, WHITE } from './picture.ts';
import { damagedPng, PNG_SIGNATURE, type PngHeader, readPngHeader } from './png-header.ts';

const MOST_PIXELS = 50_000_000;

/** Each pass of Adam7 as its first column, first row, and the steps between columns and between rows. */
const INTERLACED_PASSES = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
] as const;
const SINGLE_PASS = [[0, 0, 1, 1]] as const;

function inflatedLength({ width, height, bitsPerPixel, interlaced }: PngHeader): number {
  let length = 0;
  for (const [left, top, across, down] of interlaced ? INTERLACED_PASSES : SINGLE_PASS) {
    const columns = Math.ceil((width - left) / across);
    if (columns > 0) length += Math.ceil((height - top) / down) * (1 + Math.ceil((columns * bitsPerPixel) / 8));
  }
  return length;
}

/** The file up to its end mark, after which pngjs allows nothing, and the compressed pixels in it. */
function walkChunks(bytes: Uint8Array): { file: Buffer; compressed: Uint8Array } {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const pieces: Uint8Array[] = [];
  for (let at = PNG_SIGNATURE.length; at + 12 <= file.length; ) {
    const type = toLatin1(file, at + 4, at + 8);
    const end = at + 12 + file.readUInt32BE(at);
    if (type === 'IEND') return { file: file.subarray(0, end), compressed: concatBytes(pieces) };
    if (type === 'IDAT') pieces.push(file.subarray(at + 8, end - 4));
    at = end;
  }
  throw damagedPng('it is cut short');
}

/** pngjs inflates an interlaced picture without limit, and fills a short one with whatever memory held. */
function checkLength(compressed: Uint8Array, expected: number): void {
  const { inflateSync }: typeof import('node:zlib') = require('node:zlib');
  try {
    if (inflateSync(compressed, { maxOutputLength: expected }).length === expected) return;
  } catch (error) {
    if (codeOf(error) !== 'ERR_BUFFER_TOO_LARGE')
      throw damagedPng(`its pixels cannot be unpacked (${messageOf(error)})`);
  }
  throw damagedPng('its pixels do not match its size');
}

function decodeRgba(file: Buffer): Uint8Array {
  const { PNG }: typeof import('pngjs') = require('pngjs');
  try {
    return PNG.sync.read(file).data;
  } catch {
    // pngjs reports most faults as bytes left over, which would mislead.
    throw damagedPng('a checksum or a chunk is wrong');
  }
}

/** In greys, as if laid on white. Throws an InputError without a place. */
export function readPng(bytes: Uint8Array): Picture {
  const header = readPngHeader(bytes);
  const { width, height } = header;
  if (width * height > MOST_PIXELS) {
    throw new InputError(
      `It is ${width} x ${height} pixels; the limit is ${MOST_PIXELS / 1e6} million, even with fit.`,
    );
  }
  const { file, compressed } = walkChunks(bytes);
  checkLength(compressed, inflatedLength(header));
  const rgba = decodeRgba(file);
  const greys = new Uint8Array(width * height);
  for (let pixel = 0, at = 0; pixel < greys.length; pixel++, at += 4) {
    const luma = 0.299 * (rgba[at] as number) + 0.587 * (rgba[at + 1] as number) + 0.114 * (rgba[at + 2] as number);
    greys[pixel] = Math.round(WHITE - ((WHITE - luma) * (rgba[at + 3] as number)) / 255);
  }
  return { width, height, greys };
}
