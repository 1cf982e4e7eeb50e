// Interleaved 2 of 5. The manual gives no sizes, so these are ours.
import type { Stencil } from './stencil.ts';

const NARROW = 2;
const WIDE = 5;
const HEIGHT = 64;
const START = 'nnnn';
const STOP = 'wnn';
const DIGITS = ['nnwwn', 'wnnnw', 'nwnnw', 'wwnnn', 'nnwnw', 'wnwnn', 'nwwnn', 'nnnww', 'wnnwn', 'nwnwn'];

/** Bars and spaces by turns. Of each pair of digits, the first is in the bars and the second in the spaces. */
function elementsOf(digits: Uint8Array): string | undefined {
  let elements = START;
  for (let at = 0; at < digits.length; at += 2) {
    const [bars, spaces] = [at, at + 1].map((index) => DIGITS[(digits[index] ?? 0) - 0x30]);
    if (!bars || !spaces) return undefined;
    for (let element = 0; element < bars.length; element++) elements += bars.charAt(element) + spaces.charAt(element);
  }
  return digits.length > 0 ? elements + STOP : undefined;
}

/** Undefined unless the data is an even number of digits. */
export function barcodeOf(digits: Uint8Array, mirrored: boolean): Stencil | undefined {
  const elements = elementsOf(digits);
  if (elements === undefined) return undefined;
  const dots = [...elements].flatMap((element, at) => new Array(element === 'w' ? WIDE : NARROW).fill(at % 2 === 0));
  if (mirrored) dots.reverse();
  return { width: dots.length, height: HEIGHT, inked: (column) => dots[column] };
}
