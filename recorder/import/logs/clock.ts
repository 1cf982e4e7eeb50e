// The clock of a text log. A log names no time zone, so its times count as UTC.
import { SECOND } from '../../../protocol/events.ts';

export const DAY: number = 86_400 * SECOND;

/** In microseconds. `fraction` is the digits after the point. */
export function timeOfDay(hours: number, minutes: number, seconds: number, fraction = ''): number {
  return ((hours * 60 + minutes) * 60 + seconds) * SECOND + Number(fraction.slice(0, 6).padEnd(6, '0'));
}

/** For times without a date: counts the days by the clock's passing midnight. */
export class DayCounter {
  #days = 0;
  #latest = 0;

  timeAt(sinceMidnight: number): number {
    if (sinceMidnight < this.#latest - DAY / 2) this.#days++;
    this.#latest = sinceMidnight;
    return this.#days * DAY + sinceMidnight;
  }
}
