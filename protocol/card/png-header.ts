import { toLatin1 } from '../bytes.ts';
import { InputError } from '../errors.ts';

export const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';

export interface PngHeader {
  readonly width: number;
  readonly height: number;
  readonly bitsPerPixel: number;
  readonly interlaced: boolean;
}

const HEADER_END = 33;
const CHANNELS_BY_COLOUR_TYPE: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const OTHER_FORMATS = {
  '\xff\xd8\xff': 'JPEG',
  GIF8: 'GIF',
  BM: 'BMP',
  RIFF: 'WebP',
  'II*\0': 'TIFF',
  'MM\0*': 'TIFF',
};

export function damagedPng(cause: string): InputError {
  return new InputError(`This PNG is damaged: ${cause}.`);
}

/** Reads the first bytes only, so that a picture can be refused before it is inflated. */
export function readPngHeader(bytes: Uint8Array): PngHeader {
  const start = toLatin1(bytes.subarray(0, HEADER_END));
  if (!start.startsWith(PNG_SIGNATURE)) {
    const format = Object.entries(OTHER_FORMATS).find(([signature]) => start.startsWith(signature))?.[1];
    throw new InputError(format ? `This is a ${format} picture. Save it as a PNG.` : 'This is not a PNG picture.');
  }
  if (start.length < HEADER_END || start.slice(12, 16) !== 'IHDR') throw damagedPng('its header is missing');
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [width, height] = [view.getUint32(16), view.getUint32(20)];
  const [depth, channels] = [view.getUint8(24), CHANNELS_BY_COLOUR_TYPE[view.getUint8(25)]];
  if (width === 0 || height === 0) throw damagedPng('it has no pixels');
  if (!channels || ![1, 2, 4, 8, 16].includes(depth)) throw damagedPng('its header names no kind of pixel');
  return { width, height, bitsPerPixel: depth * channels, interlaced: view.getUint8(28) !== 0 };
}
