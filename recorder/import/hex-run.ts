import { fromHex } from '../../protocol/bytes.ts';

export interface ByteRun {
  readonly bytes: Uint8Array;
  /** Where the text goes on, after the last byte's one space. */
  readonly end: number;
}

export type Radix = 2 | 10 | 16;

const WORDS: Readonly<Record<Radix, RegExp>> = {
  2: /[01]{8}(?: |$)/y,
  10: /(?:25[0-5]|2[0-4]\d|[01]\d\d)(?: |$)/y,
  // Many at a time for speed, but not so many that the matcher's stack could overflow.
  16: /(?:[0-9a-f]{2}(?: |$)){1,1024}/iy,
};

/** Reads bytes that stand one space apart, as in `1B 61 `, up to the first thing that is none. */
export function readByteRun(text: string, from: number, radix: Radix = 16): ByteRun {
  const pattern = WORDS[radix];
  let end = from;
  for (pattern.lastIndex = from; pattern.test(text); ) end = pattern.lastIndex;
  const run = text.slice(from, end);
  if (radix === 16) return { bytes: fromHex(run.replaceAll(' ', '')), end };
  return { bytes: Uint8Array.from(run.split(' ').filter(Boolean), (word) => Number.parseInt(word, radix)), end };
}
