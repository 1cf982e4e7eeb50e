/** The bytes so far fit, but more must come. */
export const NEEDS_MORE = 'needs-more';
/** No further byte can make these fit. */
export const MISFIT = 'misfit';

export type Shortfall = typeof NEEDS_MORE | typeof MISFIT;

const PLUS = 0x2b;
const MINUS = 0x2d;
const ZERO = 0x30;

/** Reads ASCII digits of a fixed width, after a sign if `signed`. */
export function readNumber(bytes: ArrayLike<number>, from: number, digits: number, signed = false): number | Shortfall {
  if (signed) {
    if (from >= bytes.length) return NEEDS_MORE;
    if (bytes[from] !== PLUS && bytes[from] !== MINUS) return MISFIT;
    const amount = readNumber(bytes, from + 1, digits);
    return typeof amount === 'number' && bytes[from] === MINUS ? 0 - amount : amount;
  }
  let value = 0;
  for (let at = from; at < from + digits; at++) {
    if (at >= bytes.length) return NEEDS_MORE;
    const digit = (bytes[at] as number) - ZERO;
    if (digit < 0 || digit > 9) return MISFIT;
    value = value * 10 + digit;
  }
  return value;
}
