// Compares two sequences of distinct states: the final ones, and the passing ones that only one side saw.
import { HEATING_UP, STATUS_BITS } from '../../protocol/catalog/status.ts';
import { type Microseconds, MS } from '../../protocol/events.ts';
import { align } from './align.ts';
import { BOTH, type Both, type Finding, otherOf, placeOf, type Which } from './findings.ts';
import { ALONE, plainSequence } from './sequence.ts';
import { hasBit, NO_STEP, STATUS_MASK } from './steps.ts';
import { NOT_CAPTURED } from './vocabulary.ts';
import { isError, isHeatUp, type PollRules, type Sighting, type Watch } from './watch.ts';

export interface StateSequences {
  readonly watches: Both<Watch>;
  /** Neither is empty. */
  readonly states: Both<readonly Sighting[]>;
  /** The last states are final ones. Otherwise nothing after the last shared state is judged. */
  readonly closed: boolean;
  readonly errorReported: boolean;
}

/** The positions of two states that both sides saw, with none such between them. They may lie just outside. */
interface Between {
  readonly previous: Both<number>;
  readonly next: Both<number>;
}

interface Passing {
  readonly all: readonly Sighting[];
  /** Those that the other side's polls could not have missed. */
  readonly proven: readonly Sighting[];
}

/** No state lasts exactly as long twice, and no two polls are exactly as far apart. */
const SLACK = 1.5;
/** A card may take this long past a light barrier on one run, and slip between two polls on the next. */
const CARD_TRANSIT: Microseconds = 600 * MS;
const LIGHT_BARRIERS = STATUS_MASK.frontSensor | STATUS_MASK.printSensor;

function partnersOf(a: readonly Sighting[], b: readonly Sighting[]): ArrayLike<number> {
  if (a.length === b.length && a.every(({ key }, at) => key === b[at]?.key)) return a.map((_, at) => at);
  if (a.length === 1 && b.length === 1) return [ALONE];
  const keys = (states: readonly Sighting[]): Int32Array => new Int32Array(states.map(({ key }) => key));
  return align(plainSequence(keys(a)), plainSequence(keys(b)));
}

/** A heat-up or a fatal error explains all other bits. */
function changedFields(a: Sighting, b: Sighting): string[] {
  if (isHeatUp(a) || isHeatUp(b)) return ['heatingUp'];
  if (isError(a) !== isError(b)) return ['error'];
  return STATUS_BITS.filter(({ mask }) => (a.key ^ b.key) & mask).map(({ field }) => field);
}

/** A state that the other side showed too, but left, is placed at its last poll. */
function fieldDifferences(a: Sighting, b: Sighting, shared?: Both<Sighting>): Finding[] {
  const atLast: Both<boolean> = [shared?.[0] === a, shared?.[1] === b];
  const [stepA, stepB] = [atLast[0] ? a.lastStep : a.step, atLast[1] ? b.lastStep : b.step];
  return changedFields(a, b).map((field) => ({ kind: 'difference', field, a: stepA, b: stepB, atLast }));
}

/** The longest time in which a side did not look. A state that came and went may have done so within a neighbour. */
function longestPause(
  { watches, states }: StateSequences,
  which: Which,
  { previous, next }: Between,
  within: boolean,
): Microseconds {
  const { side, from } = watches[which];
  const before = states[which][previous[which]];
  let lookedAt = before?.until ?? (from > 0 ? side.steps.t.at(from - 1) : 0);
  let longest = within ? (before?.longestPause ?? 0) : 0;
  for (const state of states[which].slice(previous[which] + 1, next[which] + 1)) {
    longest = Math.max(longest, state.from - lookedAt, within ? state.longestPause : 0);
    lookedAt = state.until;
  }
  return longest;
}

/** A first state that was there before the command shows only how long the printer, or a person, took to move on. */
function wasThereBefore({ key }: Sighting, watches: Both<Watch>, { nearest, mask }: PollRules): boolean {
  const earlier = BOTH.map((which) => nearest[which].before(watches[which].from));
  if (earlier.some((state) => state !== NOT_CAPTURED && (state & mask) === key)) return true;
  const isUnknown = earlier.some((state) => state === NOT_CAPTURED || state === HEATING_UP);
  const hasCard = hasBit(key, 'printSensor') || hasBit(key, 'frontSensor') || hasBit(key, 'cardInPosition');
  return (isUnknown || !hasCard) && !hasBit(key, 'printing');
}

/** A short state that leads from one state to another, and differs from one of them in light barriers alone. */
function isCardInTransit({ key, from, until }: Sighting, [before, after]: readonly (Sighting | undefined)[]): boolean {
  const isNear = (other: Sighting | undefined): boolean =>
    other !== undefined && other.key !== key && ((key ^ other.key) & ~LIGHT_BARRIERS) === 0;
  return until - from < CARD_TRANSIT && (isNear(before) || isNear(after));
}

function passingStates(sequences: StateSequences, which: Which, between: Between, rules: PollRules): Passing {
  const { watches } = sequences;
  const states = sequences.states[which];
  const [previous, next] = [between.previous[which], between.next[which]];
  const inside = states.slice(previous + 1, next);
  const all = inside.filter(({ key }) => key !== states[previous]?.key && key !== states[next]?.key);
  if (all.length === 0 || watches[otherOf(which)].blind) return { all, proven: [] };
  if (rules.strict) return { all, proven: all };
  if (watches.some(({ side }) => !side.stopwatch)) return { all, proven: [] };
  const cameAndWent = all.length < inside.length;
  const pause = longestPause(sequences, otherOf(which), between, cameAndWent);
  const first = inside.length > 1 ? inside[0] : undefined;
  const neighbours = [states[previous] ?? first, states[next]];
  const isProven = (state: Sighting): boolean =>
    state.until - state.from > pause * SLACK &&
    (cameAndWent || !isCardInTransit(state, neighbours)) &&
    !(state === states[0] && wasThereBefore(state, watches, rules));
  return { all, proven: all.filter(isProven) };
}

function judgeBetween(sequences: StateSequences, between: Between, rules: PollRules, findings: Finding[]): void {
  const passing = [passingStates(sequences, 0, between, rules), passingStates(sequences, 1, between, rules)] as const;
  if (sequences.errorReported && passing.some(({ all }) => all.some(isError))) return;
  const [a, b] = passing.map(({ all, proven }) => proven[0] ?? all[0]);
  const isReplaced = a && b && passing.some(({ proven }) => proven.length > 0);
  if (isReplaced) findings.push(...fieldDifferences(a, b));
  for (const which of BOTH) {
    const proven = new Set(passing[which].proven);
    const instead = sequences.states[otherOf(which)][between.next[otherOf(which)]]?.step ?? NO_STEP;
    for (const state of passing[which].all) {
      if (isReplaced && (state === a || state === b)) continue;
      const alone = placeOf(which, state.step, NO_STEP);
      if (!proven.has(state)) findings.push({ kind: 'note', note: 'passing-state', ...alone });
      else if (!isHeatUp(state)) findings.push({ kind: 'difference', field: 'presence', ...alone });
      else findings.push({ kind: 'difference', field: 'heatingUp', ...placeOf(which, state.step, instead) });
    }
  }
}

export function compareStates(sequences: StateSequences, rules: PollRules, findings: Finding[]): void {
  const [a, b] = sequences.states;
  const partners = partnersOf(a, b);
  let previous: Both<number> = [-1, -1];
  let shared: Both<Sighting> | undefined;
  for (let i = 0; i < a.length; i++) {
    const j = partners[i] as number;
    if (j === ALONE) continue;
    const next = [i, j] as const;
    if (i > previous[0] + 1 || j > previous[1] + 1) judgeBetween(sequences, { previous, next }, rules, findings);
    shared = [a[i] as Sighting, b[j] as Sighting];
    findings.push({ kind: 'pair', a: shared[0].step, b: shared[1].step });
    previous = next;
  }
  if (!sequences.closed) return;
  const [lastA, lastB] = [a.at(-1) as Sighting, b.at(-1) as Sighting];
  // The states on the way to a different end are part of that difference.
  if (lastA.key !== lastB.key) findings.push(...fieldDifferences(lastA, lastB, shared));
  else if (previous[0] + previous[1] + 2 < a.length + b.length) {
    judgeBetween(sequences, { previous, next: [a.length, b.length] }, rules, findings);
  }
}
