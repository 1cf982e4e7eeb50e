// Follows one printer's traffic and says what it shows. It knows no more than a host could: a card counts as printed
// only if a status showed it in position before, and shows `printed` afterwards.
import type { Card } from '../../protocol/card/card.ts';
import { CardModel } from '../../protocol/card/card-model.ts';
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { violationsOf } from '../../protocol/catalog/violations.ts';
import { Checker } from '../../protocol/check/checker.ts';
import type { OpenEntry } from '../../protocol/conversation/conversation.ts';
import type { Entry, Exchange } from '../../protocol/conversation/exchange.ts';
import type { Note } from '../../protocol/events.ts';
import type { Sighting } from './signs.ts';

export type Testimony =
  | Sighting
  /** `print` was sent. The `card` sighting follows if it comes out. */
  | { readonly kind: 'printing'; readonly card: Card }
  | { readonly kind: 'no-card' | 'jam' };

const OBEYED_AFTER_FATAL_ERROR: ReadonlySet<string | null> = new Set(['reset', 'status', 'error-code']);
const MOVES_CARD_ON: ReadonlySet<string | null> = new Set(['print', 'return-card', 'eject-back', 'capture']);

/** Of the entries that are not final, those that can change no more than by a terminator. */
export function settledOf(open: readonly OpenEntry[]): Entry[] {
  const end = open.findIndex(
    ({ entry, waiting }) => entry.type === 'exchange' && (waiting || !entry.spec || entry.command === 'text'),
  );
  return open.slice(0, end < 0 ? open.length : end).map(({ entry }) => entry);
}

export class Witness {
  readonly #checker: Checker;
  readonly #notes = new WeakSet<Note>();
  #cards = new CardModel();
  #lastIndex = -1;
  #isFatal = false;
  #hasCard = false;
  #printing: Card | undefined;

  constructor(catalog: Catalog) {
    this.#checker = new Checker(catalog);
  }

  /** A card is on its way out, and no status has said so yet. */
  get awaitsCard(): boolean {
    return this.#printing !== undefined;
  }

  /** An entry may come early and again when it is final. It counts once. */
  see(entry: Entry): Testimony[] {
    if (entry.type === 'exchange' ? entry.index <= this.#lastIndex : this.#notes.has(entry)) return [];
    const findings = this.#checker.push(entry).map((finding): Testimony => ({ kind: 'finding', finding }));
    return [...findings, ...(entry.type === 'exchange' ? this.#exchange(entry) : this.#note(entry))];
  }

  #note(note: Note): Testimony[] {
    this.#notes.add(note);
    this.#cards.push(note);
    if (note.type === 'sim' && /^sim\s+(renew|power-cycle)\b/i.test(note.line)) {
      if (/renew/i.test(note.line)) this.#cards = new CardModel();
      this.#isFatal = false;
      this.#hasCard = false;
      this.#printing = undefined;
    }
    return note.type === 'mark' ? [{ kind: 'mark' }] : [];
  }

  #exchange(exchange: Exchange): Testimony[] {
    const { command, spec, args } = exchange;
    const isInRange = !spec || violationsOf(spec, args).every(({ severity }) => severity !== 'error');
    const isObeyed = isInRange && (!this.#isFatal || OBEYED_AFTER_FATAL_ERROR.has(command));
    const card = this.#cards.push(exchange);
    const told: Testimony[] = command === 'status' ? this.#status(exchange) : [];
    this.#lastIndex = exchange.index;
    if (card && isObeyed) {
      if (this.#hasCard) this.#printing = card;
      told.push(this.#hasCard ? { kind: 'printing', card } : { kind: 'no-card' });
    }
    if (isObeyed && MOVES_CARD_ON.has(command)) this.#hasCard = false;
    if (command === 'reset' && args[0] === 1) this.#isFatal = false;
    return [...told, { kind: 'exchange', exchange, isObeyed }];
  }

  #status({ fields }: Exchange): Testimony[] {
    if (fields.heatingUp !== false) return [];
    const card = this.#printing;
    this.#isFatal = fields.error === true;
    this.#hasCard = fields.cardInPosition === true && !fields.printing;
    if (!card || !(fields.error || fields.printed)) return [];
    this.#printing = undefined;
    return [fields.error ? { kind: 'jam' } : { kind: 'card', card }];
  }
}
