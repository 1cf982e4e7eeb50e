/** Every bulk packet size is a multiple of this. */
export const SMALLEST_PACKET = 8;

/**
 * How many of the remaining bytes go into the next transfer. A device may sit on full packets until a short one comes,
 * and an empty one upsets some printers. So the last byte of a write that fills its packets travels alone.
 */
export function transferLength(remaining: number, largest: number, packetSize: number): number {
  if (remaining > largest) return largest;
  return remaining % packetSize === 0 ? remaining - 1 : remaining;
}
