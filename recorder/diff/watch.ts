// What one side's polls saw between two commands that both sides sent.
import { HEATING_UP } from '../../protocol/catalog/status.ts';
import type { Microseconds } from '../../protocol/events.ts';
import type { Both } from './findings.ts';
import type { Side } from './side.ts';
import { hasBit, NO_STEP, SILENT, STEP } from './steps.ts';
import { NOT_CAPTURED } from './vocabulary.ts';

/** One state, for as long as polls showed it. */
export interface Sighting {
  /** The status byte without the bits that do not count. */
  readonly key: number;
  readonly step: number;
  lastStep: number;
  readonly from: Microseconds;
  until: Microseconds;
  longestPause: Microseconds;
}

/** The host's own polls between two of its commands. */
interface PollRun {
  readonly step: number;
  /** How many states had been seen by its last poll. */
  seen: number;
}

export interface Watch {
  readonly side: Side;
  readonly from: number;
  readonly to: number;
  readonly states: Sighting[];
  readonly runs: PollRun[];
  /** The first of the unanswered polls at the end, or NO_STEP. */
  silence: number;
  /** The host's last own poll was not answered. */
  hostUnanswered: boolean;
  endsInBackground: boolean;
  /** The capture lacks something here; `cutShort` if that is after the last state. */
  blind: boolean;
  cutShort: boolean;
}

export interface PollRules {
  readonly strict: boolean;
  /** The status bits that count. */
  readonly mask: number;
  readonly nearest: Both<NearestStates>;
}

export function isError(sighting: Sighting | undefined): boolean {
  return sighting !== undefined && hasBit(sighting.key, 'error');
}

export function isHeatUp(sighting: Sighting | undefined): boolean {
  return sighting?.key === HEATING_UP;
}

function see(watch: Watch, step: number, mask: number): void {
  const { steps } = watch.side;
  const state = steps.reply.at(step);
  const key = state === HEATING_UP ? state : state & mask;
  const [from, until, longestPause] = [steps.t.at(step), steps.lastT.at(step), steps.longestPause.at(step)];
  const last = watch.states.at(-1);
  if (last?.key === key) {
    last.longestPause = Math.max(last.longestPause, longestPause, from - last.until);
    last.lastStep = step;
    last.until = until;
  } else {
    watch.states.push({ key, step, lastStep: step, from, until, longestPause });
  }
  watch.silence = NO_STEP;
  watch.cutShort = false;
}

export function watchOf(side: Side, from: number, to: number, mask: number): Watch {
  const { steps } = side;
  const blind = side.header.hostOnly === true;
  const watch: Watch = {
    side,
    from,
    to,
    states: [],
    runs: [],
    silence: NO_STEP,
    hostUnanswered: false,
    endsInBackground: false,
    blind,
    cutShort: blind,
  };
  let run: PollRun | undefined;
  for (let step = from; step < to; step++) {
    const reply = steps.reply.at(step);
    if (steps.is(step, STEP.command)) {
      run = undefined;
    } else if (reply === NOT_CAPTURED || (reply === SILENT && steps.is(step, STEP.debris))) {
      watch.blind = true;
      watch.cutShort = true;
      watch.silence = NO_STEP;
    } else if (steps.is(step, STEP.polls)) {
      if (reply !== SILENT) see(watch, step, mask);
      else if (watch.silence === NO_STEP) watch.silence = step;
      watch.endsInBackground = steps.is(step, STEP.background);
      if (watch.endsInBackground) continue;
      if (!run) {
        run = { step, seen: 0 };
        watch.runs.push(run);
      }
      run.seen = watch.states.length;
      watch.hostUnanswered = reply === SILENT;
    }
  }
  return watch;
}

/** The states next to a place in a recording, however far away they were seen. */
export class NearestStates {
  readonly #before: Int16Array;
  readonly #after: Int16Array;
  /** The last step with a state other than heat-up, and the last polls of any result. */
  readonly lastReady: number = NO_STEP;
  readonly lastPolls: number = NO_STEP;

  constructor({ steps }: Side) {
    this.#before = new Int16Array(steps.length + 1).fill(NOT_CAPTURED);
    this.#after = this.#before.slice();
    for (let step = 0; step < steps.length; step++) {
      const shows = steps.showsState(step);
      this.#before[step + 1] = shows ? steps.reply.at(step) : this.before(step);
      if (shows && steps.reply.at(step) !== HEATING_UP) this.lastReady = step;
      if (steps.is(step, STEP.polls)) this.lastPolls = step;
    }
    for (let step = steps.length - 1; step >= 0; step--) {
      this.#after[step] = steps.showsState(step) ? steps.reply.at(step) : this.from(step + 1);
    }
  }

  /** NOT_CAPTURED if there is none. */
  before(step: number): number {
    return this.#before[step] as number;
  }

  from(step: number): number {
    return this.#after[step] as number;
  }
}
