// A result in words, for every kind of report. All that these functions return is safe for a terminal.
import type { FieldValue } from '../../protocol/catalog/spec.ts';
import { describeValue } from '../../protocol/conversation/describe.ts';
import { printable } from '../../protocol/text/printable.ts';
import { count, formatDuration, shortened } from '../../protocol/text/wording.ts';
import { UNSOLICITED } from './ignore.ts';
import type { Difference, DiffResult, Indexes, SideSummary, Spread, TimingRow } from './result.ts';
import { PHASE_FIELDS } from './timing.ts';

const LONGEST_VALUE = 120;
/** How much of what two long values share is shown before the place where they part. */
const LEAD_IN = 24;
const WORD_FIELDS: readonly string[] = ['line', 'outcome', 'terminator', 'rx'];
const TIME_FIELDS: readonly string[] = ['latency', ...Object.values(PHASE_FIELDS)];

/** `CX0000804 "nightly" (simulated)`. */
export function nameSide({ firmware, label, name, simulated }: SideSummary): string {
  const known = [firmware, label !== null && `"${label}"`].filter(Boolean).join(' ');
  return printable(`${known || name}${simulated ? ' (simulated)' : ''}`);
}

export function describeSide({ name, target, label, firmware, simulated, exchanges }: SideSummary): string {
  const facts = [
    label !== null && `"${label}"`,
    firmware === null ? 'firmware not known' : `firmware ${firmware}`,
    target !== name && target,
    simulated && 'simulated, not a real printer',
    count(exchanges, 'exchange'),
  ];
  return printable(`${name}: ${facts.filter(Boolean).join('; ')}`);
}

export function verdictOf({ same, a, b, differences }: DiffResult): string {
  const verdict = same ? 'Same: no difference' : `Different: ${count(differences.length, 'difference')}`;
  return `${verdict} between ${nameSide(a)} and ${nameSide(b)}`;
}

/** What a reader must know to weigh the verdict. */
export function qualificationsOf({ options, setAside, caveats, failures = [] }: DiffResult): string[] {
  const { ignore = [], strict, timing } = options;
  const sentences = [
    ...failures,
    ignore.length > 0 &&
      `${count(setAside, 'difference was', 'differences were')} set aside (ignored: ${ignore.join(', ')}).`,
    strict && 'Strict: the reserved bit, heat-up and passing states count.',
    timing !== undefined && `Timing counts from a change of more than ${timing}%.`,
    ...caveats,
  ];
  return sentences.filter((sentence) => typeof sentence === 'string').map(printable);
}

/** `A #3, B #4`. */
export function describePlace({ aIndex, bIndex }: Indexes): string {
  return [aIndex !== null && `A #${aIndex}`, bIndex !== null && `B #${bIndex}`].filter(Boolean).join(', ');
}

export function subjectOf({ command, field, line }: Difference): string {
  if (command === null) return `(${UNSOLICITED})`;
  if (line === null || field === 'line') return command;
  return printable(shortened(line.startsWith('hex ') ? `(${command}) ${line}` : line, 60));
}

function wordsOf(field: string, value: FieldValue, reply = 'present'): string {
  if (field === 'presence') return value ? reply : 'absent';
  if (value === null || value === '') return field === 'rx' ? 'nothing' : 'no value';
  if (typeof value === 'number' && TIME_FIELDS.includes(field)) return formatDuration(value);
  if (field === 'rx')
    return String(value)
      .toUpperCase()
      .replace(/..(?!$)/g, '$& ');
  return WORD_FIELDS.includes(field) ? printable(String(value)) : describeValue(value);
}

/** Long values are cut to the place where they part. */
export function valuesOf({ field, a, b, reply }: Difference): [string, string] {
  const [first, second] = [wordsOf(field, a, reply), wordsOf(field, b, reply)];
  if (Math.max(first.length, second.length) <= LONGEST_VALUE) return [first, second];
  let shared = 0;
  while (shared < first.length && first[shared] === second[shared]) shared++;
  const from = Math.max(0, shared - LEAD_IN);
  const cut = (words: string): string => shortened(`${from > 0 ? '…' : ''}${words.slice(from)}`, LONGEST_VALUE);
  return [cut(first), cut(second)];
}

/** `param 0: value 150 -> 160 (A #1, B #1)`. */
export function describeDifference(difference: Difference): string {
  const { field, a, reply, uncertain } = difference;
  const answer = reply === undefined ? '' : `, with ${shortened(reply, LONGEST_VALUE)}`;
  const change =
    field === 'presence' ? `only in ${a ? 'A' : 'B'}${answer}` : `${field} ${valuesOf(difference).join(' -> ')}`;
  const place = describePlace(difference);
  return `${subjectOf(difference)}: ${change}${place && ` (${place})`}${uncertain ? ' [uncertain pairing]' : ''}`;
}

function spreadWords(spread: Spread | null): string[] {
  return spread
    ? [formatDuration(spread.median), formatDuration(spread.longest), String(spread.count)]
    : ['-', '-', '0'];
}

export const TIMING_HEADINGS: readonly string[] = [
  'Timing',
  'A median',
  'longest',
  'count',
  'B median',
  'longest',
  'count',
  'change',
];

/** The cells under TIMING_HEADINGS. */
export function timingCells({ name, kind, a, b }: TimingRow): string[] {
  const percent = a && b && a.median > 0 ? Math.round(((b.median - a.median) / a.median) * 100) : undefined;
  const change = percent === undefined ? '-' : `${percent > 0 ? '+' : ''}${percent}%`;
  return [printable(`${name} ${kind}`), ...spreadWords(a), ...spreadWords(b), change];
}

/** Empty if all were shown. */
export function describeRest(total: number, shown: number): string {
  return total > shown ? `… and ${total - shown} more. --json lists them all.` : '';
}
