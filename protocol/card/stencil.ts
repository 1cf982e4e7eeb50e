/** Dots that read left to right, before any rotation. */
export interface Stencil {
  readonly width: number;
  readonly height: number;
  inked(column: number, row: number): boolean;
}

/** Most significant bit first. Past the end, no bit is set. */
export function bitAt(bytes: Uint8Array, at: number): boolean {
  return ((bytes[at >> 3] ?? 0) & (0x80 >> (at & 7))) !== 0;
}
