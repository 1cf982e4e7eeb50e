import { HEATING_UP } from '../../protocol/catalog/status.ts';
import { POLL_INTERVAL } from '../../protocol/catalog/timing.ts';
import { type Microseconds, MS } from '../../protocol/events.ts';
import { Column } from './column.ts';
import type { Difference, Spread, TimingRow } from './result.ts';
import { hasBit } from './steps.ts';

/** The field in which each phase's length differs. */
export const PHASE_FIELDS: Readonly<Record<string, string>> = { 'heat-up': 'heatUpTime', printing: 'printingTime' };

/** Below these, a change says more about the computer and the polling than about the printer. */
const RESOLUTION = { latency: MS, phase: POLL_INTERVAL } as const;

type Durations = Map<string, Column<Float64Array>>;

function record(durations: Durations, name: string, duration: Microseconds): void {
  let column = durations.get(name);
  if (!column) {
    column = new Column(Float64Array);
    durations.set(name, column);
  }
  column.push(duration);
}

/** Follows the printer through its phases, and collects the times of one recording. */
export class Stopwatch {
  readonly latency: Durations = new Map();
  readonly phase: Durations = new Map();
  #heatingSince: Microseconds | undefined;
  #printingSince: Microseconds | undefined;
  #printing = false;

  get isPrinting(): boolean {
    return this.#printing;
  }

  replied(command: string, latency: Microseconds): void {
    record(this.latency, command, latency);
  }

  sent(command: string | null, t: Microseconds): void {
    if (command !== 'print' && command !== 'reset') return;
    this.#printing = command === 'print';
    this.#printingSince = this.#printing ? t : undefined;
  }

  saw(state: number, t: Microseconds): void {
    if (state === HEATING_UP) {
      this.#heatingSince ??= t;
      return;
    }
    if (this.#heatingSince !== undefined) record(this.phase, 'heat-up', t - this.#heatingSince);
    this.#heatingSince = undefined;
    if (hasBit(state, 'error')) {
      this.#endPrinting();
    } else if (hasBit(state, 'printing')) {
      if (!this.#printing) this.#printingSince = t;
      this.#printing = true;
    } else if (hasBit(state, 'printed')) {
      if (this.#printingSince !== undefined) record(this.phase, 'printing', t - this.#printingSince);
      this.#endPrinting();
    }
  }

  /** A phase may have ended unseen. */
  lostTrack(): void {
    this.#heatingSince = undefined;
    this.#printingSince = undefined;
  }

  #endPrinting(): void {
    this.#printing = false;
    this.#printingSince = undefined;
  }
}

function spreadOf(durations: Column<Float64Array> | undefined): Spread | null {
  if (!durations) return null;
  const count = durations.length;
  const sorted = durations.view().sort();
  const median = Math.round(((sorted[(count - 1) >> 1] as number) + (sorted[count >> 1] as number)) / 2);
  return { count, median, longest: sorted[count - 1] as number };
}

/** A side without times is undefined. */
export function timingRows(a: Stopwatch | undefined, b: Stopwatch | undefined): TimingRow[] {
  return (['latency', 'phase'] as const).flatMap((kind) =>
    [...new Set([...(a?.[kind].keys() ?? []), ...(b?.[kind].keys() ?? [])])].map((name) => ({
      name,
      kind,
      a: spreadOf(a?.[kind].get(name)),
      b: spreadOf(b?.[kind].get(name)),
    })),
  );
}

export function timingDifferences(rows: readonly TimingRow[], percent: number): Difference[] {
  return rows.flatMap(({ name, kind, a, b }) => {
    if (!a || !b) return [];
    const change = Math.abs(b.median - a.median);
    if (change < RESOLUTION[kind] || change * 100 <= a.median * percent) return [];
    const [command, field] = kind === 'latency' ? [name, 'latency'] : ['status', PHASE_FIELDS[name] as string];
    return [{ command, field, a: a.median, b: b.median, aIndex: null, bIndex: null, line: command }];
  });
}
