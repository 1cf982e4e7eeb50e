// The bodies of the documented replies, one character per byte.
import { toLatin1 } from '../bytes.ts';
import type { Area } from './settings.ts';
import type { StripeReading } from './stripe-unit.ts';

/** Height in bytes and a usual width in dots, of fonts 1 to 3. Only the size of "a" in font 1 is the manual's (p27). */
const FONTS: readonly (readonly [height: number, width: number])[] = [
  [4, 10],
  [2, 6],
  [2, 5],
];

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

function relativeWidth(character: string): number {
  if (/[ !'.,:;|Iijl]/.test(character)) return 0.5;
  if (/[@MWmw]/.test(character)) return 1.6;
  return /[A-ZÀ-Þ]/.test(character) ? 1.3 : 1;
}

export function charSizeReply(font: number, character: Uint8Array): string {
  const [height, width] = FONTS[font - 1] ?? [0, 0];
  return padded(height, 2) + padded(Math.round(width * relativeWidth(toLatin1(character))), 2);
}

export function stripeReply(reading: StripeReading): string {
  if (typeof reading === 'string') return reading === 'blank' ? '999' : '000';
  return padded(reading.length, 3) + toLatin1(reading);
}
