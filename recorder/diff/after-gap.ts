// A gap may take the start of a command. Its data is then read as commands, and a 1A in it waits for a reply that
// belongs to a later query. Nothing of that is the printer's doing.
import { ESC } from '../../protocol/bytes.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import { type Microseconds, MS } from '../../protocol/events.ts';

/** How long a whole graphic line takes at 9600 Bd. */
const LONGEST_COMMAND: Microseconds = 90 * MS;

export class AfterGap {
  /** The exchange last judged may be a cut command's data. */
  isDebris = false;
  #debrisUntil: Microseconds | undefined;
  #pairingInDoubt = false;

  begin(): void {
    this.isDebris = true;
    this.#debrisUntil = undefined;
    this.#pairingInDoubt = false;
  }

  /** Returns the exchange, without its reply if that may be another's. */
  judge(exchange: Exchange): Exchange {
    if (this.isDebris) this.#followDebris(exchange);
    if (!this.#pairingInDoubt || (exchange.outcome === 'sent' && !exchange.uncertain)) return exchange;
    if (exchange.uncertain) return { ...exchange, outcome: 'timeout', incomplete: true };
    if (!this.isDebris) this.#pairingInDoubt = false;
    return exchange;
  }

  #followDebris({ t, tx, spec, command }: Exchange): void {
    if (tx.length === 0) return;
    this.#debrisUntil ??= t + LONGEST_COMMAND;
    this.isDebris = t < this.#debrisUntil && !(spec && tx[0] === ESC);
    this.#pairingInDoubt ||= this.isDebris && (command === 'status' || command === 'unknown');
  }
}
