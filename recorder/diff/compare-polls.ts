// Compares what two sides' polls saw between the same two commands. docs/diff.md gives the rules in words.
import { HEATING_UP } from '../../protocol/catalog/status.ts';
import { DEFAULT_TIMEOUT_MS, MS } from '../../protocol/events.ts';
import { compareStates } from './compare-states.ts';
import { BOTH, type Both, type Finding, otherOf, placeOf, type Which } from './findings.ts';
import type { DiffNoteKind } from './result.ts';
import { hasBit, NO_STEP, SILENT, STEP } from './steps.ts';
import { NOT_CAPTURED } from './vocabulary.ts';
import { isError, isHeatUp, type PollRules, type Sighting, type Watch } from './watch.ts';

function errorOnsets(states: readonly Sighting[]): Sighting[] {
  return states.filter((state, at) => isError(state) && !isError(states[at - 1]));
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
    const sequences = { watches: this.#watches, states: this.#states, closed, errorReported: this.#errorReported };
    compareStates(sequences, this.#rules, this.findings);
    if (finals && !closed && !silent && !heating && !this.#errorReported)
      this.#note(0, lastA.step, lastB.step, 'last-seen');
  }

  #differ(which: Which, own: number, others: number, field: string): void {
    this.findings.push({ kind: 'difference', field, ...placeOf(which, own, others) });
  }

  #note(which: Which, own: number, others: number, note: DiffNoteKind): void {
    this.findings.push({ kind: 'note', note, ...placeOf(which, own, others) });
  }

  /** How often a host polls is no difference, but that it polls is. */
  #checkPresence(which: Which): void {
    const other = this.#watches[otherOf(which)];
    if (other.states.length > 0 || other.silence !== NO_STEP || other.blind) return;
    const { runs } = this.#watches[which];
    const warmUps = runs[0] && this.#onlyAwaitsWarmth(which) ? 1 : 0;
    for (const { step } of runs.slice(0, warmUps)) this.#note(which, step, NO_STEP, 'heat-up');
    for (const { step } of runs.slice(warmUps)) this.#differ(which, step, NO_STEP, 'presence');
  }

  /** The recording's first polls saw a heat-up, and then one state at most. A warm printer needs none of them. */
  #onlyAwaitsWarmth(which: Which): boolean {
    const { states, runs, from } = this.#watches[which];
    const isFirst = this.#rules.nearest[which].before(from) === NOT_CAPTURED;
    return isFirst && (runs[0]?.seen ?? 0) <= 2 && isHeatUp(states[0]) && this.#mayDropHeatUp(which);
  }

  /** A heat-up that never ends is a final state like any other, unless the host asked just once and went on. */
  #mayDropHeatUp(which: Which): boolean {
    const { steps } = this.#watches[which].side;
    const { step } = this.#watches[which].states[0] as Sighting;
    const nearest = this.#rules.nearest[which];
    const isOnlyPoll =
      nearest.lastPolls === step &&
      nearest.before(step) === NOT_CAPTURED &&
      steps.lastIndex.at(step) === steps.index.at(step);
    return !this.#rules.strict && (nearest.lastReady > step || (isOnlyPoll && steps.is(step + 1, STEP.command)));
  }

  /** Returns true if this side's polls end in silence where it matters. */
  #checkSilence(which: Which): boolean {
    const [own, other] = [this.#watches[which], this.#watches[otherOf(which)]];
    if (own.silence === NO_STEP) return false;
    const forGood = this.#isSilentForGood(which);
    if (!own.hostUnanswered && !forGood) return false;
    const answered = other.silence === NO_STEP || !(other.hostUnanswered || this.#isSilentForGood(otherOf(which)));
    const otherLast = other.states.at(-1);
    if (!answered) return true;
    if (otherLast) {
      const isNormal = !forGood && this.#isNormalSilence(which, otherLast);
      if (!isNormal) this.#differ(which, own.silence, otherLast.step, 'outcome');
      else if (own.states.at(-1)?.key === otherLast.key) return false;
      else this.#note(which, own.silence, otherLast.step, 'silence');
    } else if (own.runs.length === 0 && !other.blind && !own.side.steps.is(own.silence, STEP.printing)) {
      const { steps } = other.side;
      const { lastPolls } = this.#rules.nearest[otherOf(which)];
      const diedToo = lastPolls !== NO_STEP && steps.reply.at(lastPolls) === SILENT;
      if (!diedToo) this.#differ(which, own.silence, NO_STEP, 'outcome');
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
    if (this.#watches[otherOf(which)].blind) return;
    for (const { step } of runs.slice(reached + 1)) this.#differ(which, step, NO_STEP, 'presence');
  }

  #dropHeatUp(which: Which): boolean {
    const [first, ...rest] = isHeatUp(this.#states[which][0]) ? this.#states[which] : [];
    const nearest = this.#rules.nearest[which];
    if (!first || !this.#mayDropHeatUp(which)) return false;
    const before = nearest.before(first.step);
    const isAgain = before !== NOT_CAPTURED && before !== HEATING_UP;
    if (isAgain && rest.length === 0) return false;
    this.#states[which] = rest;
    const others = this.#watches[otherOf(which)].states;
    const hidesState = nearest.lastReady < first.step;
    if (others.length > 0 && !isHeatUp(others[0]) && (isAgain || hidesState)) {
      this.#note(which, first.step, hidesState ? (others[0] as Sighting).step : NO_STEP, 'heat-up');
    }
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
    this.#differ(which, onset.step, counterpart && !isError(counterpart) ? counterpart.step : NO_STEP, 'error');
    this.#errorReported = true;
  }
}

export function comparePolls(a: Watch, b: Watch, rules: PollRules): Finding[] {
  const comparison = new PollComparison([a, b], rules);
  comparison.run();
  return comparison.findings;
}
