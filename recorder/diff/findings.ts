// What a comparison found, as numbers that point into the two indexes. Words and values are made from them on demand.
import { Column } from './column.ts';
import type { IsIgnored } from './ignore.ts';
import type { DiffNoteKind, RowMark } from './result.ts';
import type { Side } from './side.ts';
import { NO_STEP } from './steps.ts';
import type { Vocabulary } from './vocabulary.ts';

/** A step on each side, or NO_STEP. */
export interface StepPair {
  readonly a: number;
  readonly b: number;
}

/** 0 is side A and 1 is side B. */
export type Which = 0 | 1;
export type Both<T> = readonly [T, T];

export const BOTH: Both<Which> = [0, 1];

export function otherOf(which: Which): Which {
  return which === 0 ? 1 : 0;
}

export function placeOf(which: Which, own: number, others: number): StepPair {
  return which === 0 ? { a: own, b: others } : { a: others, b: own };
}

interface FoundDifference extends StepPair {
  readonly kind: 'difference';
  readonly field: string;
  /** For each side: it stands at the step's last exchange, not its first. */
  readonly atLast?: Both<boolean>;
}

interface FoundNote extends StepPair {
  readonly kind: 'note';
  readonly note: DiffNoteKind;
}

export type Finding = FoundDifference | FoundNote | (StepPair & { readonly kind: 'pair' });

/** The gravest is last. */
export const MARKS: readonly RowMark[] = ['same', 'ignored', 'note', 'different'];

class FindingTable<Word extends string> {
  readonly #a = new Column(Int32Array);
  readonly #b = new Column(Int32Array);
  readonly #codes = new Column(Int32Array);
  readonly #words: Word[] = [];

  get length(): number {
    return this.#a.length;
  }

  add({ a, b }: StepPair, word: Word, atLast?: Both<boolean>): void {
    let code = this.#words.indexOf(word);
    if (code < 0) code = this.#words.push(word) - 1;
    this.#a.push(a);
    this.#b.push(b);
    this.#codes.push(code * 4 + (atLast?.[0] ? 1 : 0) + (atLast?.[1] ? 2 : 0));
  }

  at(at: number): StepPair & { readonly word: Word; readonly atLast: Both<boolean> } {
    const code = this.#codes.at(at);
    const word = this.#words[code >> 2] as Word;
    return { a: this.#a.at(at), b: this.#b.at(at), word, atLast: [(code & 1) !== 0, (code & 2) !== 0] };
  }
}

export class Findings {
  readonly a: Side;
  readonly b: Side;
  readonly vocabulary: Vocabulary;
  readonly isIgnored: IsIgnored;
  readonly differences: FindingTable<string> = new FindingTable();
  readonly notes: FindingTable<DiffNoteKind> = new FindingTable();
  /** For each of A's steps, the one of B that stands beside it. */
  readonly partners: Int32Array;
  /** For each side's steps, an index into MARKS. */
  readonly marks: readonly [Uint8Array, Uint8Array];
  setAside = 0;
  pairs = 0;

  constructor(a: Side, b: Side, vocabulary: Vocabulary, isIgnored: IsIgnored) {
    this.a = a;
    this.b = b;
    this.vocabulary = vocabulary;
    this.isIgnored = isIgnored;
    this.partners = new Int32Array(a.steps.length).fill(NO_STEP);
    this.marks = [new Uint8Array(a.steps.length), new Uint8Array(b.steps.length)];
  }

  /** Side A's, if it has the step. */
  requestOf({ a, b }: StepPair): number {
    return a === NO_STEP ? this.b.steps.request.at(b) : this.a.steps.request.at(a);
  }

  pair(a: number, b: number): void {
    if (this.partners[a] === NO_STEP) this.partners[a] = b;
    this.pairs++;
  }

  add(finding: Finding): void {
    if (finding.a !== NO_STEP && finding.b !== NO_STEP) this.pair(finding.a, finding.b);
    if (finding.kind === 'pair') return;
    const command = this.vocabulary.commandOf(this.requestOf(finding));
    if (finding.kind === 'note') {
      if (this.isIgnored(command, 'presence')) return;
      this.notes.add(finding, finding.note);
      this.#mark(finding, 'note');
    } else if (this.isIgnored(command, finding.field)) {
      this.setAside++;
      this.#mark(finding, 'ignored');
    } else {
      this.differences.add(finding, finding.field, finding.atLast);
      this.#mark(finding, 'different');
    }
  }

  #mark({ a, b }: StepPair, mark: RowMark): void {
    const [marksA, marksB] = this.marks;
    const code = MARKS.indexOf(mark);
    if (a !== NO_STEP) marksA[a] = Math.max(code, marksA[a] as number);
    if (b !== NO_STEP) marksB[b] = Math.max(code, marksB[b] as number);
  }
}
