// The table of exchanges in an HTML report.
import { sameBytes, toSpacedHex } from '../../protocol/bytes.ts';
import type { Finding } from '../../protocol/check/finding.ts';
import { describeCommand, describeNote, describeReply } from '../../protocol/conversation/describe.ts';
import { type Entry, type Exchange, lacksReply, latencyOf } from '../../protocol/conversation/exchange.ts';
import { type Microseconds, type Note, SECOND } from '../../protocol/events.ts';
import { count, formatDuration, shortened } from '../../protocol/text/wording.ts';
import { type Html, html } from '../html.ts';

/** A browser labours with more. Exchanges with a finding or a card still get their rows. */
const MOST_ROWS = 20_000;
const LONGEST_OPEN_TEXT = 100;

function isSamePoll(first: Exchange, next: Entry): boolean {
  if (next.type !== 'exchange' || next.command !== 'status' || first.command !== 'status') return false;
  return next.outcome === first.outcome && sameBytes(next.rx, first.rx) && !next.uncertain && !next.incomplete;
}

function folded(text: string): Html {
  if (text.length <= LONGEST_OPEN_TEXT) return html`${text}`;
  return html`<details><summary>${shortened(text, 48)}</summary>${text}</details>`;
}

export class ReportRows {
  /** Exchanges and notes beyond the limit. */
  leftOut = 0;
  readonly #timed: boolean;
  readonly #findings = new Map<number, Finding[]>();
  readonly #linked: ReadonlySet<number | undefined>;
  #rows = 0;
  #latest: Exchange | undefined;
  #repeats = 0;
  #repeatedAt: Microseconds = 0;

  constructor(timed: boolean, findings: readonly Finding[], prints: readonly (number | undefined)[]) {
    this.#timed = timed;
    for (const finding of findings)
      this.#findings.set(finding.index, [...(this.#findings.get(finding.index) ?? []), finding]);
    this.#linked = new Set([...this.#findings.keys(), ...prints]);
  }

  add(entry: Entry): string {
    const isLinked = entry.type === 'exchange' && this.#linked.has(entry.index);
    if (!isLinked && this.#latest && isSamePoll(this.#latest, entry)) {
      this.#repeats++;
      this.#repeatedAt = entry.t;
      return '';
    }
    const before = this.end();
    if (!isLinked && ++this.#rows > MOST_ROWS) {
      this.leftOut++;
      return before;
    }
    if (entry.type !== 'exchange') return before + this.#note(entry);
    this.#latest = entry;
    return before + this.#exchange(entry);
  }

  /** Closes a run of polls. */
  end(): string {
    const repeats = this.#repeats;
    this.#repeats = 0;
    this.#latest = undefined;
    if (repeats === 0) return '';
    return `${html`<tr class="dim"><td></td>${this.#time(this.#repeatedAt)}<td colspan="4">the same ${count(repeats, 'more time')}</td></tr>\n`}`;
  }

  #time(t: Microseconds): Html {
    return html`<td class="number">${this.#timed ? (t / SECOND).toFixed(6) : '-'}</td>`;
  }

  #note(note: Note): Html {
    const kind = note.type === 'gap' ? 'bad' : note.type === 'mark' ? 'warn' : 'dim';
    return html`<tr class="${kind}"><td></td>${this.#time(note.t)}<td colspan="4" class="mono">${describeNote(note)}</td></tr>\n`;
  }

  #exchange(exchange: Exchange): Html {
    const { index, t, tx, rx, fields } = exchange;
    const latency = this.#timed ? latencyOf(exchange) : undefined;
    const findings = this.#findings.get(index) ?? [];
    const isBad = (lacksReply(exchange) && !exchange.incomplete) || fields.error === true;
    return html`<tr id="x${index}"><td class="number dim">${index}</td>${this.#time(t)}<td><div class="mono">${folded(describeCommand(exchange))}</div>${findings.map(
      ({ rule, message }) => html`<div class="bad">${rule}: ${message}</div>`,
    )}</td><td class="mono${isBad && ' bad'}">${folded(describeReply(exchange))}</td><td class="number dim">${latency !== undefined && formatDuration(latency)}</td><td class="mono dim">${[
      tx,
      rx,
    ].map(
      (bytes, side) =>
        bytes.length > 0 && html`<div>${folded(`${side === 0 ? 'tx' : 'rx'} ${toSpacedHex(bytes)}`)}</div>`,
    )}</td></tr>\n`;
  }
}
