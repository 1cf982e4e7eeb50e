// Dates and times as Windows spells them in its many locales.
import { InputError } from '../../../protocol/errors.ts';
import { alternatives } from '../../../protocol/text/wording.ts';
import type { Source } from '../../source/source.ts';
import { DATE_ORDERS, type DateOrder } from '../options.ts';
import { timeOfDay } from './clock.ts';

export interface Stamp {
  /** As it is spelled, or empty. */
  readonly date: string;
  /** NaN if there is no time of day. */
  readonly sinceMidnight: number;
}

const HALF_DAY = String.raw`[ap]\.? ?m\.?|[上下]午|午[前後]|오[전후]`;
const TIME = new RegExp(
  String.raw`(?:^|[ T])(${HALF_DAY})? ?(\d\d?)[:.](\d\d)[:.](\d\d)(?:[.,:](\d{1,9}))? ?(${HALF_DAY})?(?:[.,](\d{1,9}))?Z?$`,
  'i',
);
const AFTERNOON = /^p|下|後|후/i;

// English, German, French, Spanish, Italian, Portuguese and Dutch, without their accents.
const MONTHS =
  'jan|ene|gen fe m(?:ar|rz|rt|aa) a[pvb]r ma[yig]|mei jun|juin|giu jul|juil|lug a[ugo] se o[ckut] nov d[ei][cz]'
    .split(' ')
    .map((start) => new RegExp(`^(?:${start})`));
const WEEKDAY = /^\p{L}+\.?,? (?=\d{1,2}\.? \p{L}|\p{L}|\d+[./-]\d)/u;

/** Microseconds from 1970 to that day, or undefined if there is no such day in that order. */
export function dayOf(date: string, order: DateOrder): number | undefined {
  const plain = date.replace(WEEKDAY, '').normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const numbers = plain.match(/\d+/g) ?? [];
  const words = plain.match(/[a-z]{3,}/g) ?? [];
  const monthName = MONTHS.findIndex((pattern) => words.some((word) => pattern.test(word)));
  if (monthName >= 0 && numbers.length === 2) numbers.splice(order.indexOf('m'), 0, String(monthName + 1));
  if (numbers.length !== 3) return undefined;
  const [year = '', month = '', day = ''] = [...'ymd'].map((part) => numbers[order.indexOf(part)]);
  if (![2, 4].includes(year.length) || day.length > 2 || month.length > 2) return undefined;
  const time = new Date(Date.UTC(Number(year) + (year.length === 2 ? 2000 : 0), Number(month) - 1, Number(day)));
  return time.getUTCMonth() + 1 === Number(month) && time.getUTCDate() === Number(day)
    ? time.getTime() * 1000
    : undefined;
}

/** Undefined if the text is neither a date, a time, both nor empty. */
export function parseStamp(text: string): Stamp | undefined {
  const match = TIME.exec(text);
  const date = text.slice(0, match?.index).replace(/[ ,]+$/, '');
  if (date !== '' && !/^[\p{L}\p{M} .,]*\d[\p{L}\p{M}\d ,./-]*\d[\p{L}. ]{0,3}$/u.test(date)) return undefined;
  if (!match)
    return date === '' || DATE_ORDERS.some((order) => dayOf(date, order))
      ? { date, sinceMidnight: Number.NaN }
      : undefined;
  const [, before, hours, minutes, seconds, fraction, after, lateFraction] = match;
  const half = before ?? after;
  const hour = half ? (Number(hours) % 12) + (AFTERNOON.test(half) ? 12 : 0) : Number(hours);
  return { date, sinceMidnight: timeOfDay(hour, Number(minutes), Number(seconds), fraction ?? lateFraction) };
}

function likelyOrders(date: string, hasHalfDays: boolean): DateOrder[] {
  if (/^\d+\. ?\d+\./.test(date)) return /^\d{4}/.test(date) ? ['ymd'] : ['dmy'];
  return hasHalfDays || /^\d\/|\/\d\//.test(date) ? ['mdy', 'dmy', 'ymd'] : ['dmy', 'mdy', 'ymd'];
}

/** The day of each of a log's dates, which map to their first lines. Where the order stays in doubt, it warns. */
export function resolveDates(
  dates: ReadonlyMap<string, number>,
  { order, hasHalfDays }: { readonly order: DateOrder | undefined; readonly hasHalfDays: boolean },
  source: Source,
): Map<string, number> {
  const spellings = [...dates.keys()];
  const [first] = spellings;
  if (first === undefined) return new Map();
  const orders = order ? [order] : likelyOrders(first, hasHalfDays);
  const readings = orders.flatMap((tried) => {
    const days = spellings.map((date) => dayOf(date, tried) ?? Number.NaN);
    const travel = days.reduce((sum, day, at) => sum + Math.abs(day - (days[at - 1] ?? day)), 0);
    return Number.isNaN(travel) ? [] : [{ order: tried, days, travel }];
  });
  // A log that passes midnight tells the order: one reading moves by a day, the others by a month or a year.
  const [best, ...others] = readings.sort((a, b) => a.travel - b.travel);
  if (!best) {
    const wrong = spellings.find((date) => dayOf(date, orders[0] as DateOrder) === undefined) ?? first;
    throw new InputError(`"${wrong}" is no date in the order ${alternatives(orders)}. --dates names the order.`, {
      file: source.name,
      line: dates.get(wrong),
    });
  }
  const rivals = others.filter(({ days, travel }) => travel === best.travel && days[0] !== best.days[0]);
  if (rivals.length > 0) {
    const iso = new Date((best.days[0] as number) / 1000).toISOString().slice(0, 10);
    const flags = alternatives(rivals.map((rival) => `--dates ${rival.order}`));
    source.warn(`The date ${first} is ambiguous. It is read as ${iso}; ${flags} reads it otherwise.`, dates.get(first));
  }
  return new Map(spellings.map((date, at) => [date, best.days[at] as number]));
}
