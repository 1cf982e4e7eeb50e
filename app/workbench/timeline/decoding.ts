// What one catalog makes of the events: rows, and the printer as it was at each of them.
import type { Catalog } from '../../../protocol/catalog/catalog.ts';
import { Checker } from '../../../protocol/check/checker.ts';
import type { Finding } from '../../../protocol/check/finding.ts';
import { Conversation } from '../../../protocol/conversation/conversation.ts';
import type { Entry } from '../../../protocol/conversation/exchange.ts';
import type { Microseconds, TrafficEvent } from '../../../protocol/events.ts';
import { BLANK_MIRROR, type Mirror, reflect } from '../../../protocol/mirror/mirror.ts';
import { isSimulated, type RecordingHeader } from '../../../recorder/recording.ts';
import { CardHistory } from './card-history.ts';
import { firstIndex, PagedLog } from './paged-log.ts';
import { isSamePoll, NO_FINDINGS, type Row, type RowShape, rowPacking } from './row.ts';

/** The mirror is kept at every so many rows, and worked out from there for the rows between. */
const CHECKPOINT_ROWS = 512;
const MOST_IN_HINDSIGHT = 5000;

function haveSameRules(a: readonly Finding[], b: readonly Finding[]): boolean {
  return a.length === b.length && a.every(({ rule }, at) => rule === b[at]?.rule);
}

function changedBits(before: Mirror, after: Mirror): number {
  return after.status && after.status !== before.status ? after.status.changed : 0;
}

export class Decoding {
  readonly catalog: Catalog;
  readonly cards: CardHistory;
  /** Hears of each entry once it is final. */
  onEntry: ((entry: Entry) => void) | undefined;

  readonly #conversation: Conversation;
  readonly #rows: PagedLog<Row, RowShape>;
  readonly #checkpoints: Mirror[] = [];
  readonly #checker: Checker;
  /** By exchange: findings that only later traffic brought to light, when their row was written already. */
  readonly #hindsight = new Map<number, Finding[]>();
  #mirror: Mirror = BLANK_MIRROR;
  #held = false;
  /** The rows that are not final, worked out when they are first asked for. */
  #open: Row[] | undefined;

  constructor(catalog: Catalog, header: RecordingHeader) {
    // The simulated user brings the same card back.
    this.cards = new CardHistory({ sameCard: isSimulated(header) }, (index) => this.row(index)?.entry);
    this.#checker = new Checker(catalog, header);
    this.catalog = catalog;
    this.#rows = new PagedLog(rowPacking(catalog));
    this.#conversation = new Conversation(catalog, header, { entry: (entry) => this.#add(entry) });
  }

  get decoder(): Conversation['decoder'] {
    return this.#conversation.decoder;
  }

  get first(): number {
    return this.#rows.first;
  }

  /** Rows from here on may still change. */
  get finalLength(): number {
    return this.#rows.length;
  }

  get length(): number {
    return this.#rows.length + this.#openRows().length;
  }

  push(event: TrafficEvent): void {
    this.#open = undefined;
    this.#conversation.push(event);
  }

  advance(t: Microseconds): void {
    this.#open = undefined;
    this.#conversation.advance(t);
  }

  finish(): void {
    this.#open = undefined;
    this.#conversation.finish();
    this.#fileFindings(this.#checker.finish(), undefined);
  }

  close(): void {
    this.#rows.close();
  }

  row(index: number): Row | undefined {
    const row = index < this.#rows.length ? this.#rows.at(index) : this.#openRows()[index - this.#rows.length];
    const later = row?.entry.type === 'exchange' && this.#hindsight.get(row.entry.index);
    return row && later ? { ...row, findings: [...row.findings, ...later] } : row;
  }

  /** The last row of the run of like polls that starts at `start`. */
  endOfRun(start: number): number {
    const isPast = (index: number): boolean => (this.row(index)?.repeats ?? -1) < index - start;
    let reach = 1;
    while (!isPast(start + reach)) reach *= 2;
    return firstIndex(start + Math.ceil(reach / 2), start + reach, isPast) - 1;
  }

  /** The last row that began at this moment or before, else the first. */
  rowAt(t: Microseconds): number {
    return firstIndex(this.first + 1, this.length, (index) => (this.row(index) as Row).entry.t > t) - 1;
  }

  /** The printer just after this row. */
  mirrorAt(index: number): Mirror {
    const isOpen = index >= this.#rows.length - 1;
    const checkpoint = Math.floor(index / CHECKPOINT_ROWS);
    let mirror = isOpen ? this.#mirror : (this.#checkpoints[checkpoint] ?? BLANK_MIRROR);
    for (let at = isOpen ? this.#rows.length : checkpoint * CHECKPOINT_ROWS; at <= index; at++) {
      const row = this.row(at);
      if (row && !row.waiting) mirror = reflect(mirror, row.entry);
    }
    return mirror;
  }

  /** The port's first opening and the counts of queued bytes would only crowd the rows, and part runs of polls. */
  #isRoutine(entry: Entry): boolean {
    if (entry.type === 'handshake') return entry.held === this.#held;
    return entry.type === 'link' && entry.state === 'open' && this.#rows.length === 0;
  }

  #add(entry: Entry): void {
    const findings = this.#fileFindings(this.#checker.push(entry), entry.type === 'exchange' ? entry.index : undefined);
    if (!this.#isRoutine(entry)) this.#addRow(entry, findings);
    if (entry.type === 'handshake') this.#held = entry.held;
    this.onEntry?.(entry);
  }

  /** Returns those that belong to the exchange in hand. */
  #fileFindings(findings: readonly Finding[], inHand: number | undefined): readonly Finding[] {
    if (findings.length === 0) return NO_FINDINGS;
    const hindsight = this.#hindsight;
    for (const finding of findings) {
      if (finding.index !== inHand) hindsight.set(finding.index, [...(hindsight.get(finding.index) ?? []), finding]);
      if (hindsight.size > MOST_IN_HINDSIGHT) hindsight.delete(hindsight.keys().next().value as number);
    }
    return findings.filter(({ index }) => index === inHand);
  }

  #addRow(entry: Entry, findings: readonly Finding[]): void {
    const rows = this.#rows;
    const before = this.#mirror;
    if (rows.length % CHECKPOINT_ROWS === 0) this.#checkpoints.push(before);
    this.#mirror = reflect(before, entry);
    this.cards.push(entry);
    const previous = rows.at(rows.length - 1);
    const isRepeat = previous && isSamePoll(previous.entry, entry) && haveSameRules(previous.findings, findings);
    const repeats = isRepeat ? previous.repeats + 1 : 0;
    const byteCount = entry.type === 'exchange' ? entry.tx.length + entry.rx.length : 0;
    rows.push({ entry, repeats, changed: changedBits(before, this.#mirror), findings }, byteCount);
  }

  #openRows(): Row[] {
    if (this.#open) return this.#open;
    const rows: Row[] = [];
    let previous = this.#rows.at(this.#rows.length - 1);
    for (const { entry, waiting } of this.#conversation.openEntries()) {
      // A poll that will most likely fold into the row above would flicker below it meanwhile.
      const isNextPoll = waiting && entry.type === 'exchange' && entry.origin && (previous?.repeats ?? 0) > 0;
      if (isNextPoll || this.#isRoutine(entry)) continue;
      const repeats = previous && !waiting && isSamePoll(previous.entry, entry) ? previous.repeats + 1 : 0;
      previous = { entry, repeats, changed: 0, findings: NO_FINDINGS, waiting };
      rows.push(previous);
    }
    this.#open = rows;
    return rows;
  }
}
