// The cards that a conversation prints. Memory stays flat: it holds one buffer and the latest card, and draws nothing
// unless rewrites of one card pile up.
import type { Entry, Exchange } from '../conversation/exchange.ts';
import type { Card, Face, ItemList, Remark } from './card.ts';
import { drawCard } from './draw.ts';
import { type Box, band, CARD_LENGTH, contains, overlap } from './geometry.ts';
import { type Item, isBlank } from './item.ts';
import { CardLayout, type LayoutOptions } from './layout.ts';
import { textBehindLineEnds } from './line-ends.ts';
import { rectangleOf } from './settings.ts';

export interface CardOptions extends LayoutOptions {
  /** Each print rewrites the card before it, unless the traffic shows a new one. Otherwise each is on a blank card. */
  readonly sameCard?: boolean;
}

/** For one card. A picture in four greys that fills the DK300-1 at 600 dpi needs a tenth of each. */
const MOST_ITEMS = 40_000;
const MOST_BYTES = 4 * 1024 * 1024;
const MOST_UNDRAWN_REWRITES = 16;
/** It misses the first 30% (p19). */
const MOVE_IN_ERASE: Box = band(Math.round(CARD_LENGTH * 0.3), CARD_LENGTH);
const NEW_CARD = /^sim\s+insert\s+new\b/i;
const RENEW = /^sim\s+renew\b/i;
const POWER_CYCLE = /^sim\s+power-cycle\b/i;

interface PrintBuffer {
  readonly items: ItemList | undefined;
  readonly count: number;
  readonly bytes: number;
  /** Around all that is not blank. */
  readonly extent: Box | undefined;
  readonly remarks: readonly Remark[];
}

const EMPTY: PrintBuffer = { items: undefined, count: 0, bytes: 0, extent: undefined, remarks: [] };

function around(a: Box, b: Box = a): Box {
  const inner = overlap(a, b);
  const outer = (side: keyof Box): number => a[side] + b[side] - inner[side];
  return { left: outer('left'), top: outer('top'), right: outer('right'), bottom: outer('bottom') };
}

function undrawnRewrites(card: Card | Face | undefined): number {
  return card && 'items' in card ? 1 + undrawnRewrites(card.before) : 0;
}

export class CardModel {
  readonly #options: CardOptions;
  #layout: CardLayout;
  #buffer: PrintBuffer = EMPTY;
  #latest: Card | undefined;
  /** With `sameCard`, what the card holds. */
  #held: Card | Face | undefined;
  /** Undefined until a card is asked for. */
  #erasedMovingIn: boolean | undefined;
  #fatalError = false;
  #ignoredPrints = 0;
  #waiting: { readonly card: Card; readonly from: readonly unknown[] } | undefined;

  constructor(options: CardOptions = {}) {
    this.#options = options;
    this.#layout = new CardLayout(options);
  }

  /** Prints that came during a fatal error, when the printer obeys none (p48). */
  get ignoredPrints(): number {
    return this.#ignoredPrints;
  }

  /** Returns the card if this entry prints one. */
  push(entry: Entry): Card | undefined {
    if (entry.type === 'exchange') return this.#follow(entry);
    if (entry.type === 'gap' && entry.direction !== 'rx') this.#remark('gap');
    if (entry.type === 'sim' && POWER_CYCLE.test(entry.line)) this.#reset(1);
    if (entry.type === 'sim' && NEW_CARD.test(entry.line)) this.#held = undefined;
    if (entry.type === 'sim' && RENEW.test(entry.line)) this.#renew();
    return undefined;
  }

  /** What a print would give now if data waits for one, else the latest card. The same object until that changes. */
  snapshot(): Card | undefined {
    if (!this.#buffer.items) return this.#latest;
    const from = [this.#buffer, this.#layout.settings, this.#layout.head, this.#held, this.#erasedMovingIn];
    if (!this.#waiting?.from.every((part, at) => part === from[at])) this.#waiting = { card: this.#card(false), from };
    return this.#waiting.card;
  }

  /** A model that goes on from here by itself. The two share what they hold so far. */
  clone(): CardModel {
    const clone = new CardModel(this.#options);
    clone.#layout = this.#layout.clone();
    clone.#buffer = this.#buffer;
    clone.#latest = this.#latest;
    clone.#held = this.#held;
    clone.#erasedMovingIn = this.#erasedMovingIn;
    clone.#fatalError = this.#fatalError;
    clone.#ignoredPrints = this.#ignoredPrints;
    return clone;
  }

  #follow(exchange: Exchange): Card | undefined {
    const { command, fields } = exchange;
    if (command === 'status') {
      if (typeof fields.error === 'boolean' && !exchange.uncertain) this.#fatalError = fields.error;
    } else if (command === 'reset') {
      this.#reset(this.#fatalError ? 1 : (exchange.args[0] as number));
    } else if (this.#fatalError) {
      if (command === 'print') this.#ignoredPrints++;
    } else if (command === 'print') {
      return this.#print(exchange);
    } else {
      this.#obey(exchange);
    }
    return undefined;
  }

  #obey(exchange: Exchange): void {
    const { command } = exchange;
    const text = textBehindLineEnds(exchange);
    const item = this.#layout.push(text?.length ? { command: 'text', args: [text] } : exchange);
    if (item) this.#add(item);
    else if (command === 'barcode') this.#remark('bad-barcode');
    else if (command === 'unknown' && !text) this.#remark('unknown-command');
    else if (command === 'enable') this.#erasedMovingIn ??= this.#layout.settings.moveInErase;
    else if (command === 'hopper' || command === 'capture') this.#changeCard(command);
    else if (command === 'return-card') this.#returnCard();
  }

  #add(item: Item): void {
    const { items, count, bytes, extent, remarks } = this.#buffer;
    if (count >= MOST_ITEMS || bytes >= MOST_BYTES) {
      this.#remark('too-much-data');
      return;
    }
    this.#buffer = {
      items: { item, earlier: items },
      count: count + 1,
      bytes: bytes + item.data.length,
      extent: isBlank(item) ? extent : around(item.bounds, extent),
      remarks,
    };
  }

  #remark(remark: Remark): void {
    const { remarks } = this.#buffer;
    if (!remarks.includes(remark)) this.#buffer = { ...this.#buffer, remarks: [...remarks, remark] };
  }

  #reset(level: number): void {
    this.#layout.push({ command: 'reset', args: [level] });
    this.#buffer = EMPTY;
    this.#fatalError = false;
    if (level === 1) this.#erasedMovingIn = undefined;
  }

  #renew(): void {
    this.#reset(1);
    this.#layout = new CardLayout(this.#options);
    this.#held = undefined;
  }

  #print(exchange: Exchange): Card {
    this.#latest = this.#card(true);
    this.#eject(this.#latest);
    this.#layout.push(exchange);
    this.#buffer = EMPTY;
    return this.#latest;
  }

  #changeCard(command: 'hopper' | 'capture'): void {
    this.#held = undefined;
    this.#erasedMovingIn = command === 'hopper' ? false : undefined;
  }

  /** Moving in may have erased the card, though it was not printed. */
  #returnCard(): void {
    if (this.#erasedMovingIn && this.#layout.settings.eraserHeating) {
      this.#eject({ ...this.#card(false), items: undefined, erased: [MOVE_IN_ERASE] });
    }
    this.#erasedMovingIn = undefined;
  }

  #eject(card: Card): void {
    this.#erasedMovingIn = undefined;
    if (this.#options.sameCard) this.#held = undrawnRewrites(card) > MOST_UNDRAWN_REWRITES ? drawCard(card) : card;
  }

  #erased(): Card['erased'] {
    const { settings } = this.#layout;
    const rectangle = rectangleOf(settings);
    const movedIn = this.#erasedMovingIn ?? settings.moveInErase;
    const byRoller = [movedIn && MOVE_IN_ERASE, !rectangle && settings.eraseArea];
    const boxes = [...(settings.eraserHeating ? byRoller : []), rectangle].flatMap((box) => box || []);
    return boxes.length === 0 && settings.eraserHeating ? 'all' : boxes;
  }

  #card(printed: boolean): Card {
    const { settings, head } = this.#layout;
    const { items, extent, remarks } = this.#buffer;
    const rectangle = rectangleOf(settings);
    const printable = overlap(this.#layout.printable, rectangle ?? head.printable);
    const erased = this.#erased();
    return {
      number: (this.#latest?.number ?? 0) + 1,
      printed,
      head,
      landscape: this.#options.landscape === true,
      dpi: settings.dpi,
      shift: settings.shift,
      items,
      printable,
      greyscale: !rectangle,
      erased,
      before: erased === 'all' ? undefined : this.#held,
      remarks: extent && !contains(printable, extent) ? ['cut-off', ...remarks] : remarks,
    };
  }
}
