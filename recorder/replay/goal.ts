// What a run of status polls was waiting for, read from the states that it saw.
import { HEATING_UP, STATUS_BITS, type StatusBit } from '../../protocol/catalog/status.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import type { Microseconds } from '../../protocol/events.ts';

const BIT = Object.fromEntries(STATUS_BITS.map(({ field, mask }) => [field, mask])) as Record<StatusBit, number>;

/** A status byte without its reserved bit, HEATING_UP or SILENT. */
export type State = number;
export const SILENT: State = -1;

export interface Goal {
  /** The state in which the polls ended. */
  readonly final: State;
  /** The last state that had bits, as silence and heat-up have none. */
  readonly bits: State | undefined;
  /** The bits that changed on the way there. */
  readonly changed: number;
  /** If the printer had been in that state before, how often the polls saw it come back. Meeting it is then not enough. */
  readonly returns: number;
  /** From the first poll to the final state. */
  readonly took: Microseconds;
  readonly sawError: boolean;
  /** The capture has no replies, so the goal is that of the manual's print cycle (p6). */
  readonly assumed?: boolean;
}

export function stateOf({ outcome, rx }: Exchange): State {
  const byte = outcome === 'answered' ? rx[0] : undefined;
  if (byte === undefined) return SILENT;
  return byte === HEATING_UP ? byte : byte & ~BIT.reserved;
}

export function hasBits(state: State): boolean {
  return state !== SILENT && state !== HEATING_UP;
}

export function has(state: State | undefined, bit: StatusBit): boolean {
  return state !== undefined && hasBits(state) && (state & BIT[bit]) !== 0;
}

/** Follows a run of polls in constant memory. */
export class GoalFinder {
  readonly #startedAt: Microseconds;
  /** For each state met, how often the polls saw it come back. */
  readonly #returns = new Map<State | undefined, number>();
  #hasBegun = false;
  #before: State | undefined;
  #goal: Goal = { final: SILENT, bits: undefined, changed: 0, returns: 0, took: 0, sawError: false };

  /** `before` is the last state with bits that was seen before the run. */
  constructor(before: State | undefined, startedAt: Microseconds) {
    this.#before = before;
    this.#returns.set(before, 0);
    this.#startedAt = startedAt;
  }

  get goal(): Goal {
    return this.#goal;
  }

  /** Returns whether the state is a new one. */
  add(state: State, t: Microseconds): boolean {
    const goal = this.#goal;
    if (this.#hasBegun && state === goal.final) return false;
    // With nothing known, the printer is taken to have been empty.
    const changes = hasBits(state) ? state ^ (this.#before ?? state & (BIT.backSensor | BIT.printed)) : 0;
    if (hasBits(state)) this.#before = state;
    this.#goal = {
      final: state,
      bits: hasBits(state) ? state : goal.bits,
      changed: goal.changed | changes,
      returns: this.#hasBegun ? (this.#returns.get(state) ?? -1) + 1 : 0,
      took: t - this.#startedAt,
      sawError: goal.sawError || has(state, 'error'),
    };
    this.#returns.set(state, this.#goal.returns);
    this.#hasBegun = true;
    return true;
  }
}

/** For polls whose replies were not captured, by the last command that moved a card. */
export function assumedGoal(command: string | undefined): Goal {
  const goal = (bits: State, changed: number): Goal => {
    return { final: bits, bits, changed, returns: 0, took: 0, sawError: false, assumed: true };
  };
  const path = BIT.cardInPosition | BIT.printSensor | BIT.frontSensor;
  if (command === 'enable' || command === 'hopper') return goal(BIT.cardInPosition, BIT.cardInPosition);
  if (command === 'print') return goal(BIT.printed, BIT.printed | path);
  return goal(0, command === 'return-card' ? path : 0);
}

/** One thing that must be so before the host goes on. */
export interface Need {
  readonly bit: StatusBit;
  readonly set: boolean;
  /** Bits of later states, any of which shows that this one has passed between two polls. */
  readonly passedIf?: number;
  /** A model may lack it, or the state may pass unseen. */
  readonly optional?: boolean;
}

/** In the order in which a card's path brings them about. */
export function needsOf({ bits, changed }: Goal): Need[] {
  if (bits === undefined) return [];
  const changedTo = (bit: StatusBit, set: boolean): boolean => (changed & BIT[bit]) !== 0 && has(bits, bit) === set;
  if (has(bits, 'error')) return [{ bit: 'error', set: true, optional: true }];
  if (has(bits, 'printing')) return [{ bit: 'printing', set: true, passedIf: BIT.printed }];
  const needs: Need[] = [];
  const need = (bit: StatusBit, set: boolean, more?: Partial<Need>): void => {
    if (changedTo(bit, set)) needs.push({ bit, set, ...more });
  };
  need('error', false);
  if (has(bits, 'cardInPosition')) {
    need('cardInPosition', true);
    return needs;
  }
  need('printed', true);
  need('cardInPosition', false);
  need('printSensor', false, { optional: true });
  if (!has(bits, 'printSensor')) need('frontSensor', false);
  const isLeaving = has(bits, 'printed') || (changed & BIT.cardInPosition) !== 0;
  need('frontSensor', true, isLeaving ? { optional: true } : { passedIf: BIT.printSensor | BIT.cardInPosition });
  return needs;
}

export function meets({ bit, set, passedIf = 0 }: Need, state: State): boolean {
  return hasBits(state) && (has(state, bit) === set || (state & passedIf) !== 0);
}

/** The rear barrier is always interrupted on a model without a hopper (p23), so it counts only where it changed. */
export function isFinal(goal: Goal, state: State): boolean {
  if (!hasBits(state) || !hasBits(goal.final)) return state === goal.final;
  const counted = goal.assumed ? goal.changed | BIT.error : ~BIT.backSensor | goal.changed;
  return ((state ^ goal.final) & counted) === 0;
}

export function conditionOf({ bit, set }: Need): string {
  return `${set ? '' : 'not '}status.${bit}`;
}
