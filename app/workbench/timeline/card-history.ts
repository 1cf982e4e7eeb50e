// The card as it was at any row. A checkpoint holds a card's whole content, so there are only a few, ever further apart.
import type { Card } from '../../../protocol/card/card.ts';
import { CardModel, type CardOptions } from '../../../protocol/card/card-model.ts';
import type { Entry } from '../../../protocol/conversation/exchange.ts';

const MOST_CHECKPOINTS = 32;
const FIRST_SPACING = 512;

interface Checkpoint {
  /** How many rows the model has seen. */
  readonly rows: number;
  readonly model: CardModel;
}

export class CardHistory {
  readonly #model: CardModel;
  readonly #entryAt: (index: number) => Entry | undefined;
  #rows = 0;
  #spacing = FIRST_SPACING;
  #checkpoints: Checkpoint[] = [];
  /** Just before the row that was last asked for, since the next question is mostly about a neighbour. */
  #nearby: Checkpoint | undefined;

  #answered: { readonly entry: Entry | undefined; readonly card: Card | undefined } | undefined;

  constructor(options: CardOptions, entryAt: (index: number) => Entry | undefined) {
    this.#model = new CardModel(options);
    this.#entryAt = entryAt;
  }

  push(entry: Entry): void {
    if (this.#rows % this.#spacing === 0) this.#checkpoints.push({ rows: this.#rows, model: this.#model.clone() });
    if (this.#checkpoints.length > MOST_CHECKPOINTS) {
      this.#spacing *= 2;
      this.#checkpoints = this.#checkpoints.filter(({ rows }) => rows % this.#spacing === 0);
    }
    this.#model.push(entry);
    this.#rows++;
  }

  /** Just after this row, which may be one that is not final yet. */
  cardAt(index: number): Card | undefined {
    if (index === this.#rows - 1) return this.#model.snapshot();
    const asked = this.#entryAt(index);
    if (!this.#answered || this.#answered.entry !== asked)
      this.#answered = { entry: asked, card: this.#workOut(index) };
    return this.#answered.card;
  }

  #workOut(index: number): Card | undefined {
    const known = [...this.#checkpoints, this.#nearby, { rows: this.#rows, model: this.#model }];
    const start = known.reduce((best, one) =>
      one && one.rows <= index + 1 && one.rows >= (best?.rows ?? 0) ? one : best,
    );
    const model = (start?.model ?? this.#model).clone();
    for (let at = start?.rows ?? 0; at <= index; at++) {
      if (at % FIRST_SPACING === 0 && at < this.#rows) this.#nearby = { rows: at, model: model.clone() };
      const entry = this.#entryAt(at);
      if (entry) model.push(entry);
    }
    return model.snapshot();
  }
}
