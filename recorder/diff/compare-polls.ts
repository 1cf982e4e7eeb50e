// Compares what two sides' polls saw between the same two commands. docs/diff.md gives the rules in words.
import { HEATING_UP, STATUS_BITS } from '../../protocol/catalog/status.ts';
import { DEFAULT_TIMEOUT_MS, type Microseconds, MS } from '../../protocol/events.ts';
import { align } from './align.ts';
import type { Finding } from './findings.ts';
import type { DiffNoteKind } from './result.ts';
import { ALONE, plainSequence } from './sequence.ts';
import { hasBit, NO_STEP, SILENT, STEP } from './steps.ts';
import { NOT_CAPTURED } from './vocabulary.ts';
import type { NearestStates, Sighting, Watch } from './watch.ts';

export interface PollRules {
  readonly strict: boolean;
  /** The status bits that count. */
  readonly mask: number;
  readonly nearest: readonly [NearestStates, NearestStates];
}

/** 0 is side A and 1 is side B. */
type Which = 0 | 1;
type Both<T> = readonly [T, T];

const BOTH: Both<Which> = [0, 1];
/** No state lasts exactly as long twice, and no two polls are exactly as far apart. */
const SLACK = 1.5;
/** A fatal error is what a reader must see first. */
const BITS = STATUS_BITS.toSorted((a, b) => Number(b.field === 'error') - Number(a.field === 'error'));

function otherOf(which: Which): Which {
  return which === 0 ? 1 : 0;
}

function isError(sighting: Sighting | undefined): boolean {
  return sighting !== undefined && hasBit(sighting.key, 'error');
}

function errorOnsets(states: readonly Sighting[]): Sighting[] {
  return states.filter((state, at) => isError(state) && !isError(states[at - 1]));
}

function partnersOf(a: readonly Sighting[], b: readonly Sighting[]): ArrayLike<number> {
  if (a.length === b.length && a.every(({ key }, at) => key === b[at]?.key)) return a.map((_, at) => at);
  if (a.length === 1 && b.length === 1) return [ALONE];
  const keys = (states: readonly Sighting[]): Int32Array => new Int32Array(states.map(({ key }) => key));
  return align(plainSequence(keys(a)), plainSequence(keys(b)));
}

class PollComparison {
  readonly findings: Finding[] = [];
  readonly #watches: Both<Watch>;
  readonly #rules: PollRules;
  /** The states that are compared: a side's may be fewer than it saw. */
  readonly #states: [Sighting[], Sighting[]];
  #errorReported = false;

  constructor(watches: Both<Watch>, rules: PollRules) {
    this.#watches = watches;
    this.#rules = rules;
    this.#states = [watches[0].states, watches[1].states];
  }

  run(): void {
    const [a, b] = this.#watches;
    for (const which of BOTH) this.#checkPresence(which);
    const silent = BOTH.map((which) => this.#checkSilence(which)).includes(true);
    const closed = this.#cutToFinalStates() && !silent && !a.cutShort && !b.cutShort;
    const heating = BOTH.map((which) => this.#dropHeatUp(which)).includes(true);
    const [lastA, lastB] = [this.#states[0].at(-1), this.#states[1].at(-1)];
    const finals: Both<Sighting> | undefined = lastA && lastB && lastA.key !== lastB.key ? [lastA, lastB] : undefined;
    if (finals && closed) this.#errorReported = isError(lastA) !== isError(lastB) && !finals.some(isHeatUp);
    for (const which of BOTH) this.#checkErrors(which);
    if (!lastA || !lastB) return;
    const matched = this.#compareSequences(closed && !finals);
    if (!finals) return;
    if (closed) this.#reportFields(finals, matched);
    else if (!silent && !heating && !this.#errorReported) this.#add('note', 0, lastA.step, lastB.step, 'last-seen');
  }

  #add(kind: 'difference', which: Which, own: number, others: number, what: string): void;
  #add(kind: 'note', which: Which, own: number, others: number, what: DiffNoteKind): void;
  #add(kind: 'difference' | 'note', which: Which, own: number, others: number, what: string): void {
    const [a, b] = which === 0 ? [own, others] : [others, own];
    this.findings.push(kind === 'note' ? { kind, a, b, note: what as DiffNoteKind } : { kind, a, b, field: what });
  }

  /** How often a host polls is no difference, but that it polls is. */
  #checkPresence(which: Which): void {
    const other = this.#watches[otherOf(which)];
    if (other.states.length > 0 || other.silence !== NO_STEP || other.blind) return;
    for (const { step } of this.#watches[which].runs) this.#add('difference', which, step, NO_STEP, 'presence');
  }

  /** Returns true if this side's polls end in silence where it matters. */
  #checkSilence(which: Which): boolean {
    const [own, other] = [this.#watches[which], this.#watches[otherOf(which)]];
    if (own.silence === NO_STEP || own.cutShort) return false;
    const forGood = this.#isSilentForGood(which);
    if (!own.hostUnanswered && !forGood) return false;
    const answered = other.silence === NO_STEP || !(other.hostUnanswered || this.#isSilentForGood(otherOf(which)));
    const otherLast = other.states.at(-1);
    if (!answered) return true;
    if (otherLast) {
      const isNormal = !forGood && this.#isNormalSilence(which, otherLast);
      if (!isNormal) this.#add('difference', which, own.silence, otherLast.step, 'outcome');
      else if (own.states.at(-1)?.key === otherLast.key) return false;
      else this.#add('note', which, own.silence, otherLast.step, 'silence');
    } else if (own.runs.length === 0 && !other.blind && !own.side.steps.is(own.silence, STEP.printing)) {
      const { steps } = other.side;
      const { lastPolls } = this.#rules.nearest[otherOf(which)];
      const diedToo = lastPolls !== NO_STEP && steps.reply.at(lastPolls) === SILENT;
      if (!diedToo) this.#add('difference', which, own.silence, NO_STEP, 'outcome');
    }
    return true;
  }

  #isSilentForGood(which: Which): boolean {
    const { side, silence, hostUnanswered, to } = this.#watches[which];
    const { steps, header } = side;
    if (side.lastHeard >= steps.index.at(silence)) return false;
    if (hostUnanswered) return true;
    // The workbench's own polls tell of it once, and not if it was closed while the reply could still come.
    const waited = side.endsAt - steps.t.at(silence) >= (header.timeoutMs ?? DEFAULT_TIMEOUT_MS) * MS;
    const repeated = steps.lastIndex.at(silence) > steps.index.at(silence);
    return this.#rules.nearest[which].lastPolls < to && (waited || repeated);
  }

  /** The printer lives on, and was either printing or had shown all that there was to see. */
  #isNormalSilence(which: Which, otherLast: Sighting): boolean {
    const { side, silence, states, to } = this.#watches[which];
    if (states.at(-1)?.key === otherLast.key) return true;
    const nearest = this.#rules.nearest[which];
    return side.steps.is(silence, STEP.printing) && (nearest.from(to) !== NOT_CAPTURED || nearest.lastPolls < to);
  }

  /** Returns false if a side's last state is only what the workbench happened to see before the next command. */
  #cutToFinalStates(): boolean {
    const [a, b] = this.#watches;
    const bothAsked = a.runs.length > 0 && b.runs.length > 0;
    const atEnd = a.to === a.side.steps.length;
    if (!bothAsked || (atEnd && a.endsInBackground && b.endsInBackground)) return atEnd;
    for (const which of BOTH) {
      const { states, runs } = this.#watches[which];
      const seen = runs.at(-1)?.seen ?? 0;
      if (seen < states.length) this.#states[which] = states.slice(0, seen);
    }
    for (const which of BOTH) this.#cutExtraRuns(which);
    return true;
  }

  /** A side that reached the other's final state, and went on with commands of its own, has not ended differently. */
  #cutExtraRuns(which: Which): void {
    const { runs } = this.#watches[which];
    const states = this.#states[which];
    const final = this.#states[otherOf(which)].at(-1)?.key;
    if (runs.length < 2 || final === undefined || states.at(-1)?.key === final) return;
    const reached = runs.findIndex(({ seen }) => states[seen - 1]?.key === final);
    if (reached < 0) return;
    this.#states[which] = states.slice(0, runs[reached]?.seen);
    for (const { step } of runs.slice(reached + 1)) this.#add('difference', which, step, NO_STEP, 'presence');
  }

  /** A heat-up that never ends is a final state like any other. */
  #dropHeatUp(which: Which): boolean {
    const [first, ...rest] = isHeatUp(this.#states[which][0]) ? this.#states[which] : [];
    const nearest = this.#rules.nearest[which];
    if (!first || this.#rules.strict || nearest.lastReady < first.step) return false;
    const before = nearest.before(first.step);
    const isAgain = before !== NOT_CAPTURED && before !== HEATING_UP;
    if (isAgain && rest.length === 0) return false;
    this.#states[which] = rest;
    const others = this.#watches[otherOf(which)].states;
    if (others.length > 0 && !isHeatUp(others[0]) && isAgain) this.#add('note', which, first.step, NO_STEP, 'heat-up');
    return true;
  }

  /** A fatal error stays until a reset, so no polling can miss it. Only not polling can. */
  #checkErrors(which: Which): void {
    const [own, other] = [this.#watches[which], this.#watches[otherOf(which)]];
    if (this.#errorReported || !own.states.some(isError) || other.blind) return;
    const onset = errorOnsets(own.states)[errorOnsets(other.states).length];
    if (!onset) return;
    const [ownNearest, otherNearest] = [this.#rules.nearest[which], this.#rules.nearest[otherOf(which)]];
    const isOld = onset === own.states[0] && hasBit(ownNearest.before(own.from), 'error');
    if (isOld && (own.runs.length === 0 || other.states.length === 0)) return;
    const otherLast = other.states.at(-1);
    if (isError(own.states.at(-1)) && hasBit(otherNearest.from(other.to), 'error')) return;
    if (!otherLast && hasBit(otherNearest.before(other.from), 'error')) return;
    const counterpart = other.states[Math.min(own.states.indexOf(onset), other.states.length - 1)];
    this.#add(
      'difference',
      which,
      onset.step,
      counterpart && !isError(counterpart) ? counterpart.step : NO_STEP,
      'error',
    );
    this.#errorReported = true;
  }

  /** Returns the last states that both sides share. `toEnd` is false where what follows those is judged elsewhere. */
  #compareSequences(toEnd: boolean): Both<Sighting> | undefined {
    const [a, b] = this.#states;
    const partners = partnersOf(a, b);
    let previous: Both<number> = [-1, -1];
    let matched: Both<Sighting> | undefined;
    for (let i = 0; i < a.length; i++) {
      const j = partners[i] as number;
      if (j === ALONE) continue;
      if (i > previous[0] + 1 || j > previous[1] + 1) this.#judgeBetween(previous, [i, j]);
      matched = [a[i] as Sighting, b[j] as Sighting];
      this.findings.push({ kind: 'pair', a: matched[0].step, b: matched[1].step });
      previous = [i, j];
    }
    if (toEnd) this.#judgeBetween(previous, [a.length, b.length]);
    return matched;
  }

  /** Judges the states that only one side saw between two that both did. */
  #judgeBetween(previous: Both<number>, next: Both<number>): void {
    const [a, b] = BOTH.map((which) => {
      const states = this.#states[which];
      const between = states.slice(previous[which] + 1, next[which]);
      const borders = [states[previous[which]]?.key, states[next[which]]?.key];
      const passing = between.filter(({ key }) => !borders.includes(key));
      const pause = this.#longestPause(otherOf(which), previous, next, passing.length < between.length);
      const proven = passing.filter((state) => !this.#isMissable(which, state, pause, previous[which] < 0));
      return { passing, proven };
    }) as [Passing, Passing];
    if (this.#errorReported && (a.passing.some(isError) || b.passing.some(isError))) return;
    const [ownA, ownB] = [a.proven[0] ?? a.passing[0], b.proven[0] ?? b.passing[0]];
    const replaced: Both<Sighting> | undefined =
      ownA && ownB && a.proven.length + b.proven.length > 0 ? [ownA, ownB] : undefined;
    if (replaced) this.#reportFields(replaced, undefined);
    for (const which of BOTH) {
      const { passing, proven } = which === 0 ? a : b;
      const isProven = new Set(proven);
      for (const state of passing) {
        if (state === replaced?.[which]) continue;
        if (isProven.has(state)) this.#add('difference', which, state.step, NO_STEP, 'presence');
        else this.#add('note', which, state.step, NO_STEP, 'passing-state');
      }
    }
  }

  /** The longest time in which a side did not look. A state that came and went may have done so within a neighbour. */
  #longestPause(which: Which, previous: Both<number>, next: Both<number>, withinNeighbours: boolean): Microseconds {
    const { side, from } = this.#watches[which];
    const states = this.#states[which];
    let lookedAt = states[previous[which]]?.until ?? (from > 0 ? side.steps.t.at(from - 1) : 0);
    let longest = withinNeighbours ? (states[previous[which]]?.longestPause ?? 0) : 0;
    for (let at = previous[which] + 1; at <= next[which]; at++) {
      const state = states[at];
      if (!state) break;
      longest = Math.max(longest, state.from - lookedAt, withinNeighbours ? state.longestPause : 0);
      lookedAt = state.until;
    }
    return longest;
  }

  #isMissable(which: Which, state: Sighting, pause: Microseconds, leading: boolean): boolean {
    const [own, other] = [this.#watches[which], this.#watches[otherOf(which)]];
    if (other.blind) return true;
    if (this.#rules.strict) return false;
    if (!own.side.stopwatch || !other.side.stopwatch || state.until - state.from <= pause * SLACK) return true;
    if (!leading || state !== this.#states[which][0]) return false;
    // A state that was there before the command only shows how long the printer, or its operator, took to move on.
    const earlier = BOTH.map((side) => this.#rules.nearest[side].before(this.#watches[side].from));
    if (earlier.some((byte) => byte !== NOT_CAPTURED && (byte & this.#rules.mask) === state.key)) return true;
    const wasUnknown = earlier.some((byte) => byte === NOT_CAPTURED || byte === HEATING_UP) || isHeatUp(own.states[0]);
    return (wasUnknown || this.#isAtRest(state)) && !hasBit(state.key, 'printing');
  }

  /** No card is in the printer, so it waits for a person. */
  #isAtRest({ key }: Sighting): boolean {
    return !hasBit(key, 'printSensor') && !hasBit(key, 'frontSensor') && !hasBit(key, 'cardInPosition');
  }

  /** A final state that the other side showed too, but left, is placed at its last poll. */
  #reportFields([a, b]: Both<Sighting>, matched: Both<Sighting> | undefined): void {
    const atLast: Both<boolean> = [matched?.[0] === a, matched?.[1] === b];
    const place = { a: atLast[0] ? a.lastStep : a.step, b: atLast[1] ? b.lastStep : b.step, atLast };
    const changed = BITS.filter(({ mask }) => (a.key ^ b.key) & mask).map(({ field }) => field);
    for (const field of isHeatUp(a) || isHeatUp(b) ? ['heatingUp'] : changed) {
      this.findings.push({ kind: 'difference', field, ...place });
    }
  }
}

interface Passing {
  readonly passing: Sighting[];
  /** Those that the other side's polls could not have missed. */
  readonly proven: Sighting[];
}

function isHeatUp(sighting: Sighting | undefined): boolean {
  return sighting?.key === HEATING_UP;
}

export function comparePolls(a: Watch, b: Watch, rules: PollRules): Finding[] {
  const comparison = new PollComparison([a, b], rules);
  comparison.run();
  return comparison.findings;
}
