// Polls until the printer is where the recorded one was when the host went on.
import { HEATING_UP } from '../../protocol/catalog/status.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import { type Microseconds, type Origin, SECOND } from '../../protocol/events.ts';
import type { Link } from '../../protocol/link/link.ts';
import { poll } from '../../protocol/link/script-runner.ts';
import { type Goal, has, hasBits, isFinal, meets, needsOf, SILENT, type State, stateOf } from './goal.ts';

export interface WaitOptions {
  /** The longest wait, heat-up included. Without it, the limit follows from how long the recording waited. */
  readonly limit?: Microseconds;
  readonly signal?: AbortSignal;
  /** How the polls are marked in a recording; `until` unless told. */
  readonly origin?: Origin;
  /** Each state that differs from the one before, unless it ends the wait. */
  readonly onState?: (state: State) => void;
}

export interface WaitResult {
  /** False if it would be unsafe to go on. A state that is merely not the recorded one counts as reached. */
  readonly reached: boolean;
  readonly last: Exchange | undefined;
  readonly waited: Microseconds;
}

const USUAL_LIMIT = 30 * SECOND;
const LONGEST_HEAT_UP = 120 * SECOND;
/** A state that is near enough and has lasted this long is not going to become the recorded one. */
const SETTLING_TIME = 2 * SECOND;

/** The state is later on the card's path than the goal, which passed between two polls. */
function hasPassed(goal: Goal, state: State): boolean {
  if (goal.bits === undefined) return hasBits(state);
  return needsOf(goal).some((need) => meets(need, state) && has(state, need.bit) !== need.set);
}

function isNearEnough(goal: Goal, state: State): boolean {
  if (goal.bits === undefined) return true;
  if (!hasBits(state) || (has(state, 'printing') && !has(goal.bits, 'printing'))) return false;
  const wantsCard = has(goal.bits, 'cardInPosition') && !has(goal.bits, 'error');
  if (wantsCard && !has(state, 'cardInPosition') && !has(state, 'printed')) return false;
  return needsOf(goal).every((need) => need.optional || meets(need, state));
}

/** Ends at once on a fatal error that the recorded polls did not see. */
export async function waitForGoal(
  link: Link,
  query: Uint8Array,
  goal: Goal,
  options: WaitOptions,
): Promise<WaitResult> {
  const { signal, limit, origin = 'until' } = options;
  const startedAt = link.clock.now();
  let state: State | undefined;
  let changedAt = startedAt;
  let polledAt = startedAt;
  let heatUp: Microseconds = 0;
  let returns = 0;
  for (;;) {
    const last = await poll(link, 'status', query, { deadline: Infinity, origin, signal });
    const now = link.clock.now();
    const waited = now - startedAt;
    const seen = last ? stateOf(last) : SILENT;
    const isNew = seen !== state;
    if (isNew) changedAt = now;
    if (state !== undefined && !isFinal(goal, state) && isFinal(goal, seen)) returns++;
    if (seen === HEATING_UP) heatUp += now - polledAt;
    [state, polledAt] = [seen, now];

    if (!last || (has(seen, 'error') && !goal.sawError)) return { reached: false, last, waited };
    const isThere = isFinal(goal, seen) && (returns >= goal.returns || waited >= goal.took);
    const hasSettled = now - changedAt >= SETTLING_TIME && waited >= 1.5 * goal.took;
    const isOver = waited >= (limit ?? Math.max(USUAL_LIMIT, 2 * goal.took) + Math.min(heatUp, LONGEST_HEAT_UP));
    const reached = isThere || hasPassed(goal, seen) || ((hasSettled || isOver) && isNearEnough(goal, seen));
    if (reached || isOver) return { reached, last, waited };
    if (isNew) options.onState?.(seen);
  }
}

/** Asks again for as long as the answer is that the printer heats up. */
export async function waitOutHeatUp(link: Link, query: Uint8Array, { limit, signal }: WaitOptions): Promise<void> {
  const endsAt = link.clock.now() + (limit ?? LONGEST_HEAT_UP);
  while (link.latest.ofCommand('status')?.fields.heatingUp === true && link.clock.now() < endsAt) {
    if (!(await poll(link, 'status', query, { deadline: Infinity, origin: 'until', signal }))) return;
  }
}
