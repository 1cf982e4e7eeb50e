import { NOT_CAPTURED } from './vocabulary.ts';

/** What alignment knows of each item. */
export interface Sequence {
  /** Only items of one command can pair. */
  readonly command: Int32Array;
  readonly request: Int32Array;
  readonly reply: Int32Array;
  /** What the polls just before the item and just after it showed. */
  readonly before: Int32Array;
  readonly after: Int32Array;
  /** Set where the capture may lack items. It has one more entry, for the end. */
  readonly gapBefore: Uint8Array;
}

export const ALONE = -1;

/** No number of differing replies outweighs one change to what the host sent. */
const HOST_CHANGE = 2 ** 28;
const REPLY_CHANGE = 4;

export function pairCost(a: Sequence, i: number, b: Sequence, j: number): number {
  if (a.command[i] !== b.command[j]) return Infinity;
  const polls = (a.before[i] === b.before[j] ? 0 : 2) + (a.after[i] === b.after[j] ? 0 : 1);
  if (a.request[i] !== b.request[j]) return HOST_CHANGE + polls;
  const agrees = a.reply[i] === b.reply[j] || a.reply[i] === NOT_CAPTURED || b.reply[j] === NOT_CAPTURED;
  return agrees ? polls : REPLY_CHANGE + polls;
}

/** Of an item of the other side that has no partner, and stands before this side's item `at`. */
export function aloneCost(lacking: Sequence, at: number): number {
  return lacking.gapBefore[at] ? 0 : HOST_CHANGE + REPLY_CHANGE;
}

export function sliceOf(sequence: Sequence, from: number, to: number): Sequence {
  return {
    command: sequence.command.subarray(from, to),
    request: sequence.request.subarray(from, to),
    reply: sequence.reply.subarray(from, to),
    before: sequence.before.subarray(from, to),
    after: sequence.after.subarray(from, to),
    gapBefore: sequence.gapBefore.subarray(from, to + 1),
  };
}

/** Items that pair only if they are equal. */
export function plainSequence(keys: Int32Array): Sequence {
  return {
    command: keys,
    request: keys,
    reply: keys,
    before: keys,
    after: keys,
    gapBefore: new Uint8Array(keys.length + 1),
  };
}
