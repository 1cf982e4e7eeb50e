// The printer's glyph shapes are unknown. These stand in for them, at the manual's heights.
import { characterOfByte } from '../codec/charset.ts';
import { GLYPH_TABLE } from './glyph-table.ts';
import { bitAt, type Stencil } from './stencil.ts';

export type FontName = keyof typeof GLYPH_TABLE;

const glyphsByFont: Partial<Record<FontName, readonly Stencil[]>> = {};

/** For a byte that prints nobody knows what. */
function emptyBox(height: number): Stencil {
  const width = Math.round(height / 2);
  const [left, top, right, bottom] = [1, Math.round(height * 0.2), width - 2, Math.round(height * 0.75)];
  const within = (column: number, row: number, inset: number): boolean =>
    column >= left + inset && column <= right - inset && row >= top + inset && row <= bottom - inset;
  return { width, height, inked: (column, row) => within(column, row, 0) && !within(column, row, 1) };
}

function unpack(font: FontName): Stencil[] {
  const { height, glyphs } = GLYPH_TABLE[font];
  const packed = glyphs.split(' ');
  return Array.from({ length: 256 }, (_, byte) => {
    const code = characterOfByte(byte)?.charCodeAt(0);
    if (code === undefined) return emptyBox(height);
    const [digits, base64 = ''] = (packed[code < 0xc0 ? code - 0x20 : code - 0xc0 + 0x5f] as string).split(':');
    const [width, bits] = [Number(digits), Buffer.from(base64, 'base64')];
    return { width, height, inked: (column, row) => bitAt(bits, row * width + column) };
  });
}

export function glyphOf(font: FontName, byte: number): Stencil {
  glyphsByFont[font] ??= unpack(font);
  return glyphsByFont[font][byte] as Stencil;
}

export function textSize(font: FontName, text: Uint8Array): Pick<Stencil, 'width' | 'height'> {
  let width = 0;
  for (const byte of text) width += glyphOf(font, byte).width;
  return { width, height: GLYPH_TABLE[font].height };
}
