// Writes a recording's cards as PNG files, in flat memory: one reading counts them, and a second draws them.
import { extname } from 'node:path';
import type { Card } from '../../protocol/card/card.ts';
import { CardModel, type CardOptions } from '../../protocol/card/card-model.ts';
import { cardToPng, type PngOptions } from '../../protocol/card/card-png.ts';
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { InputError } from '../../protocol/errors.ts';
import { count } from '../../protocol/text/wording.ts';
import { entriesOf } from '../../recorder/entries.ts';
import type { Recording } from '../../recorder/recording.ts';
import { checkOutputPath, type OutputOptions, writeOutputFile } from '../files/output-file.ts';

/** Both included, counting from 1. */
export interface CardRange {
  readonly from: number;
  readonly to: number;
}

export interface CardFileOptions extends CardOptions, PngOptions, OutputOptions {
  readonly output: string;
  readonly only?: CardRange | 'last';
  /** Data that still waits for a print at the end counts as one more card. */
  readonly unprinted?: boolean;
}

export interface CardCount {
  readonly last: Card | undefined;
  readonly dataWaits: boolean;
  readonly ignoredPrints: number;
}

const MOST_FILES = 10_000;

async function* cardsOf(
  recording: Recording,
  catalog: Catalog,
  model: CardModel,
  unprinted = false,
): AsyncIterable<Card> {
  for await (const entries of entriesOf(recording, catalog)) {
    for (const entry of entries) {
      const card = model.push(entry);
      if (card) yield card;
    }
  }
  const waiting = model.snapshot();
  if (unprinted && waiting?.printed === false) yield waiting;
}

export async function countCards(recording: Recording, catalog: Catalog, options: CardFileOptions): Promise<CardCount> {
  const model = new CardModel(options);
  let last: Card | undefined;
  for await (const card of cardsOf(recording, catalog, model, options.unprinted)) last = card;
  return { last, dataWaits: model.snapshot()?.printed === false, ignoredPrints: model.ignoredPrints };
}

function chosenRange(file: string, total: number, only: CardFileOptions['only'] = { from: 1, to: total }): CardRange {
  const { from, to } = only === 'last' ? { from: total, to: total } : { from: only.from, to: Math.min(only.to, total) };
  if (from > total) throw new InputError(`It prints ${count(total, 'card')}, so there is no card ${from}.`, { file });
  if (to - from >= MOST_FILES) {
    const limit = `The limit is ${MOST_FILES} files: choose some, as in --only 1..100.`;
    throw new InputError(`It prints ${total} cards. ${limit}`, { file });
  }
  return { from, to };
}

/** `card-07.png`: padded, so that the names sort. */
function numbered(path: string, number: number, total: number): string {
  const stem = path.slice(0, path.length - extname(path).length);
  return `${stem}-${String(number).padStart(String(total).length, '0')}${extname(path)}`;
}

/** Yields each file once it is written. None is, unless all can be. */
export async function* writeCards(
  recording: Recording,
  catalog: Catalog,
  last: Card,
  options: CardFileOptions,
): AsyncIterable<{ readonly card: Card; readonly file: string }> {
  const { from, to } = chosenRange(recording.name, last.number, options.only);
  const fileOf = (number: number): string =>
    from === to ? options.output : numbered(options.output, number, last.number);
  for (let number = from; number <= to; number++) checkOutputPath(fileOf(number), options);
  const cards = from === last.number ? [last] : cardsOf(recording, catalog, new CardModel(options), options.unprinted);
  for await (const card of cards) {
    if (card.number < from) continue;
    const file = fileOf(card.number);
    await writeOutputFile(file, options, (write) => write(cardToPng(card, options)));
    yield { card, file };
    if (card.number >= to) return;
  }
}
