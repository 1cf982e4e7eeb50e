// The bodies of the documented replies, one character per byte.
import { toLatin1 } from '../bytes.ts';
import { type FontName, glyphOf } from '../card/fonts.ts';
import type { Area } from './settings.ts';
import type { StripeReading } from './stripe-unit.ts';

const FONTS: readonly FontName[] = ['large', 'medium', 'small'];

function padded(value: number, digits: number): string {
  return String(Math.min(Math.abs(value), 10 ** digits - 1)).padStart(digits, '0');
}

export function paramReply(value: number): string {
  return `${value < 0 ? '-' : '+'}${padded(value, 5)}`;
}

export function areaReply([from, to]: Area): string {
  return padded(from, 3) + padded(to, 3);
}

/** `dots` is sorted. */
export function headStatusReply(dots: readonly number[], spaces: boolean): string {
  const numbers = [dots.length, dots[0] ?? 0, dots.at(-1) ?? 0].map((value) => padded(value, 3));
  return [Math.max(0, 2 - dots.length), ...numbers].join(spaces ? ' ' : '');
}

/** Of the glyphs that `render` draws. Only the size of "a" in font 1 is the manual's (p27). */
export function charSizeReply(font: number, [character = 0]: Uint8Array): string | undefined {
  const name = FONTS[font - 1];
  const glyph = name && glyphOf(name, character);
  return glyph && padded(Math.ceil(glyph.height / 8), 2) + padded(glyph.width, 2);
}

export function stripeReply(reading: StripeReading): string {
  if (typeof reading === 'string') return reading === 'blank' ? '999' : '000';
  return padded(reading.length, 3) + toLatin1(reading);
}
