// What is put on the card: whether it fits, and whether it is ever printed.
import { type Box, FIRST_Y, HEADS, LAST_Y, overlap } from '../card/geometry.ts';
import { type BarcodeItem, type Item, isBlank, type TextItem } from '../card/item.ts';
import { CardLayout, type LayoutOptions } from '../card/layout.ts';
import type { Exchange } from '../conversation/exchange.ts';
import type { Note } from '../events.ts';
import { isPowerCycle, type Report, type Watch } from './finding.ts';

const POSITION_PAGE = 30;
const GRAPHIC_PAGE = 36;
/** The printer's glyphs and bars are unknown, so this share of a length may overhang before it counts. */
const DOUBTFUL_SHARE = 0.3;

/** Only along the reading direction: nobody knows whether a position means a line's top or its foot. */
function overhangs({ bounds, turns }: TextItem | BarcodeItem, area: Box): boolean {
  const [from, to] = turns % 2 === 0 ? (['left', 'right'] as const) : (['top', 'bottom'] as const);
  const overhang = Math.max(area[from] - bounds[from], bounds[to] - area[to]);
  return overhang > (bounds[to] - bounds[from]) * DOUBTFUL_SHARE;
}

function isEmpty({ left, top, right, bottom }: Box): boolean {
  return left >= right || top >= bottom;
}

function otherLayoutFor(options: LayoutOptions): CardLayout | undefined {
  return options.landscape === undefined ? new CardLayout({ ...options, landscape: true }) : undefined;
}

export class ContentWatch implements Watch {
  readonly #report: Report;
  readonly #options: LayoutOptions;
  #layout: CardLayout;
  /** The manual does not say which way text runs. Unless the user does, it may also run along the card. */
  #otherLayout: CardLayout | undefined;
  /** The first data since the last print. */
  #unprinted: Exchange | undefined;
  /** A picture is named once, not line by line. */
  #pictureNamed = false;
  #knowsPosition = true;
  #headHasGaps = false;

  constructor(report: Report, options: LayoutOptions) {
    this.#report = report;
    this.#options = options;
    this.#layout = new CardLayout(options);
    this.#otherLayout = otherLayoutFor(options);
  }

  see(exchange: Exchange): void {
    const { command, fields } = exchange;
    const item = this.#layout.push(exchange);
    const otherItem = this.#otherLayout?.push(exchange);
    if (item && !isBlank(item)) this.#onItem(item, otherItem ?? item, exchange);
    else if (command === 'head-status' && typeof fields.state === 'number') this.#headHasGaps = fields.state === 0;
    else if (command === 'print') this.#startCard();
    else if (command === 'reset') this.#discard('a reset emptied the buffer first');
  }

  note(note: Note): void {
    if (!isPowerCycle(note)) return;
    for (const layout of [this.#layout, this.#otherLayout]) layout?.push({ command: 'reset', args: [1] });
    this.#discard('the printer was switched off first');
  }

  forget(): void {
    this.#layout = new CardLayout(this.#options);
    this.#otherLayout = otherLayoutFor(this.#options);
    this.#unprinted = undefined;
    this.#knowsPosition = false;
  }

  /** A fatal error has cost the data, which is no fault of the host's. */
  excuseData(): void {
    this.#unprinted = undefined;
  }

  finish(): void {
    this.#discard('no print follows it');
  }

  #startCard(): void {
    this.#unprinted = undefined;
    this.#pictureNamed = false;
    this.#knowsPosition = true;
  }

  #discard(reason: string): void {
    if (this.#unprinted) {
      this.#report('data-never-printed', this.#unprinted, `The data from here on is never printed: ${reason}.`);
    }
    this.#startCard();
  }

  #onItem(item: Item, otherItem: Item, exchange: Exchange): void {
    this.#unprinted ??= exchange;
    if (!this.#knowsPosition) return;
    if (item.kind === 'text' || item.kind === 'barcode') {
      this.#pictureNamed = false;
      this.#judgePlace([item, otherItem as typeof item], exchange);
    } else if (!this.#pictureNamed && this.#layout.isOutside(item)) {
      this.#pictureNamed = true;
      const { x, y } = this.#layout.position;
      const message = `This graphic line at x ${x}, y ${y} has dots outside ${this.#describeArea()}.`;
      this.#report('outside-printable-area', exchange, message, { page: GRAPHIC_PAGE });
    }
    if (item.kind === 'barcode' && item.turns % 2 === 0 && this.#headHasGaps) {
      const message = 'head-status showed two or more failed dots, and then no barcode prints along x.';
      this.#report('barcode-with-failed-dots', exchange, message);
    }
  }

  /** `readings` are the ways in which the one item may lie. */
  #judgePlace(readings: readonly (TextItem | BarcodeItem)[], exchange: Exchange): void {
    const { printable, position } = this.#layout;
    const what = `The ${exchange.command} at x ${position.x}, y ${position.y}`;
    const report = (message: string): void =>
      this.#report('outside-printable-area', exchange, message, { page: POSITION_PAGE });
    const isLost = ({ bounds }: Item): boolean => isEmpty(overlap(bounds, printable));
    if (position.y < FIRST_Y || position.y > LAST_Y || readings.every(isLost)) {
      report(`${what} lies outside ${this.#describeArea()}.`);
    } else if (readings.every((item) => isLost(item) || overhangs(item, printable))) {
      report(`${what} runs well past ${this.#describeArea()}. Its length is an estimate.`);
    }
  }

  #describeArea(): string {
    const { printable, head } = this.#layout;
    const assumed = !this.#options.head && head === HEADS.dk200 ? ', which is assumed' : '';
    const dots = `dots ${printable.left} to ${printable.right - 1} of the ${head.title} head${assumed}`;
    return `the printable area (y ${printable.top} to ${printable.bottom - 1}; ${dots})`;
  }
}
