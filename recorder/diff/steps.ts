// The index of one recording: a few numbers for each step, which is a command, a run of equal polls or a gap.
import { HEATING_UP, STATUS_BITS, type StatusBit } from '../../protocol/catalog/status.ts';
import type { Microseconds } from '../../protocol/events.ts';
import { Column } from './column.ts';

export const NO_STEP = -1;

/** What a step is, and what is special about it. */
export const STEP = {
  /** Any exchange but a poll. Unsolicited bytes are one too. */
  command: 1,
  /** Status polls with one result. `reply` is the status byte, SILENT or NOT_CAPTURED. */
  polls: 2,
  /** The capture may lack commands here. */
  lostCommands: 4,
  /** The capture may lack replies here. */
  lostReplies: 8,
  /** Bytes that the printer let slip while it printed. */
  stray: 16,
  uncertain: 32,
  /** The workbench asked by itself. */
  background: 64,
  /** The printer was printing, when silence is normal (p5). */
  printing: 128,
  /** It follows a gap at once, so it may be the data of a command that the gap cut. */
  debris: 256,
  /** A gap follows at once, and may have taken the terminator. */
  terminatorUnsure: 512,
  /** Its bytes have become part of an earlier step. */
  joined: 1024,
} as const;

/** The `reply` of polls that got none. */
export const SILENT = 256;

export const STATUS_MASK = Object.fromEntries(STATUS_BITS.map(({ field, mask }) => [field, mask])) as Readonly<
  Record<StatusBit, number>
>;

/** False for anything but a status byte, and during heat-up. */
export function hasBit(state: number, bit: StatusBit): boolean {
  return state >= 0 && state < HEATING_UP && (state & STATUS_MASK[bit]) !== 0;
}

export class Steps {
  readonly flags = new Column(Int32Array);
  /** Of the step's first exchange, and of its last. */
  readonly index = new Column(Int32Array);
  readonly lastIndex = new Column(Int32Array);
  readonly request = new Column(Int32Array);
  readonly reply = new Column(Int32Array);
  /** For polls that were answered, these are the times of the first reply and of the last. */
  readonly t = new Column(Float64Array);
  readonly lastT = new Column(Float64Array);
  readonly longestPause = new Column(Float32Array);

  get length(): number {
    return this.flags.length;
  }

  add(flags: number, index: number, t: Microseconds, request: number, reply: number): number {
    this.flags.push(flags);
    this.index.push(index);
    this.lastIndex.push(index);
    this.request.push(request);
    this.reply.push(reply);
    this.t.push(t);
    this.lastT.push(t);
    this.longestPause.push(0);
    return this.length - 1;
  }

  extend(step: number, index: number, t: Microseconds): void {
    this.longestPause.set(step, Math.max(this.longestPause.at(step), t - this.lastT.at(step)));
    this.lastIndex.set(step, index);
    this.lastT.set(step, t);
  }

  /** Whether it has any of these flags. False for a step that does not exist. */
  is(step: number, flags: number): boolean {
    return step >= 0 && step < this.length && (this.flags.at(step) & flags) !== 0;
  }

  flag(step: number, flags: number): void {
    this.flags.set(step, this.flags.at(step) | flags);
  }

  /** Whether these are polls that were answered. */
  showsState(step: number): boolean {
    return this.is(step, STEP.polls) && this.reply.at(step) >= 0 && this.reply.at(step) !== SILENT;
  }
}
