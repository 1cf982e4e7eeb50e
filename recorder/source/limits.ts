// What is read at most. Each is far above real use, and docs/captures.md lists them.
export const MIB: number = 1024 * 1024;

export const LONGEST_LINE: number = 64 * MIB;
export const LARGEST_PACKET: number = 32 * MIB;
export const DEEPEST_NESTING = 64;
export const MOST_GZIP_LAYERS = 3;

/** A gzip file may unpack to this size, or to this many times its own if that is more. */
export const UNPACKED_ALLOWANCE: number = 256 * MIB;
export const UNPACKED_RATIO = 500;
