// Tells the pauses that a printer needs from those in which it had nothing to do.
import { HEATING_UP } from '../../protocol/catalog/status.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import { type Microseconds, SECOND } from '../../protocol/events.ts';
import { has, hasBits, SILENT, type State, stateOf } from './goal.ts';

const TAKES_CARD: ReadonlySet<string | null> = new Set(['enable', 'hopper']);
const EJECTS_CARD: ReadonlySet<string | null> = new Set(['print', 'return-card', 'eject-back', 'capture']);

// How long the printer is taken to be busy, unless a status shows it at rest sooner. The manual gives no times.
const AFTER_RESET = 2 * SECOND;
const AFTER_COMMAND = 10 * SECOND;
const LONGEST_PAUSE = 60 * SECOND;

function takesCard({ command }: Exchange): boolean {
  return TAKES_CARD.has(command);
}

export function movesCard({ command }: Exchange): boolean {
  return TAKES_CARD.has(command) || EJECTS_CARD.has(command);
}

/** It asks, and changes nothing. */
export function onlyAsks({ spec }: Exchange): boolean {
  return spec?.reply !== undefined && !spec.hazard;
}

/** It may move the mechanism, store something or clear an error. */
export function drivesPrinter(exchange: Exchange): boolean {
  const { spec, command } = exchange;
  return !spec || command === 'reset' || spec.hazard !== undefined || movesCard(exchange);
}

function isAtRest(state: State): boolean {
  const isInTransit = has(state, 'printSensor') && !has(state, 'cardInPosition');
  return hasBits(state) && !isInTransit && !has(state, 'printing') && !has(state, 'frontSensor');
}

export class Activity {
  /** The last state with bits. */
  bits: State | undefined;
  /** The last command that moved a card, unless polls have followed it. */
  lastMove: string | undefined;
  hasMovedCard = false;
  #state: State | undefined;
  #busyUntil: Microseconds = -Infinity;
  #awaited: 'card' | 'ejection' | undefined;
  /** The time that was left out since the last status, or since the printer was last set going. */
  #skipped: Microseconds = 0;

  /** How much of a pause must be kept. `asked` is a script's own wait; `next` is what was sent after it. */
  keep(from: Microseconds, duration: Microseconds, asked: boolean, next?: Exchange): Microseconds {
    const busyFor = Math.max(0, this.#busyUntil - from);
    const kept = asked && busyFor > 0 ? duration : Math.min(duration, busyFor);
    this.#skipped += duration - kept;
    const owed = Math.min(this.#skipped, this.#mostOwedBefore(next));
    if (owed > 0) this.#skipped = 0;
    return kept + owed;
  }

  sent(exchange: Exchange): void {
    const { command, spec, sentAt, outcome } = exchange;
    if (command === 'status') {
      this.#saw(stateOf(exchange), sentAt);
      return;
    }
    if (movesCard(exchange)) {
      this.#awaited = takesCard(exchange) ? 'card' : 'ejection';
      this.lastMove = command ?? undefined;
      this.hasMovedCard = true;
    } else if (this.#awaited === 'card' && (command === 'disable' || command === 'reset')) {
      this.#awaited = undefined;
    }
    const isOpaque = !spec || spec.group === 'user' || (spec.hazard !== undefined && !spec.reply);
    if (command === 'reset') this.#stir(sentAt + AFTER_RESET);
    else if (movesCard(exchange) || isOpaque || outcome === 'timeout') this.#stir(sentAt + AFTER_COMMAND);
  }

  actedOnSimulator(t: Microseconds): void {
    this.#stir(t + LONGEST_PAUSE);
  }

  /** Time that seemed idle was not, if the state has changed in it. Before any status, it may have been heat-up. */
  #mostOwedBefore(next: Exchange | undefined): Microseconds {
    if (!next) return 0;
    const mayBeCold = this.#state === undefined || this.#state === HEATING_UP;
    if (next.command !== 'status') return mayBeCold && movesCard(next) ? AFTER_COMMAND : 0;
    return this.#state !== undefined && stateOf(next) !== this.#state ? LONGEST_PAUSE : 0;
  }

  #saw(state: State, t: Microseconds): void {
    this.#state = state;
    this.#skipped = 0;
    if (hasBits(state)) {
      this.bits = state;
      if (this.#awaited === (has(state, 'cardInPosition') ? 'card' : 'ejection')) this.#awaited = undefined;
    }
    if (isAtRest(state) && !this.#awaited) this.#busyUntil = -Infinity;
    else if (state !== SILENT || this.#busyUntil < t) this.#stir(t + AFTER_COMMAND);
  }

  #stir(until: Microseconds): void {
    this.#skipped = 0;
    this.#busyUntil = Math.max(this.#busyUntil, until);
  }
}
