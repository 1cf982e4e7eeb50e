// The two waits of the manual's print cycle (p6). Traffic that never asks for a card may be a fragment, and is let be.
import type { Exchange } from '../conversation/exchange.ts';
import { type Microseconds, type Note, SECOND } from '../events.ts';
import { isSureStatus, type Report, type Watch } from './finding.ts';

/** After this long, a person may well have taken the card. */
const STATUS_TRUSTED_FOR: Microseconds = SECOND;

const ENDS_THE_WAIT: readonly (string | null)[] = ['reset', 'disable', 'print', 'return-card', 'eject-back', 'capture'];

function needsCard({ command, spec, fields, incomplete }: Exchange): boolean {
  if (command === 'print') return true;
  const usesStripe = spec?.group === 'stripe' && spec.reply !== undefined;
  return usesStripe && !incomplete && fields.written !== true && fields.result !== 'ok';
}

export class CycleWatch implements Watch {
  readonly #report: Report;
  readonly #timed: boolean;
  /** The command that asked for a card which no status has shown yet. */
  #request: string | undefined;
  /** The latest status, unless a command has moved the card since. */
  #status: Exchange | undefined;

  constructor(report: Report, timed: boolean) {
    this.#report = report;
    this.#timed = timed;
  }

  see(exchange: Exchange): void {
    const { command } = exchange;
    if (command === 'status') {
      this.#status = isSureStatus(exchange) ? exchange : undefined;
      if (!this.#status || exchange.fields.cardInPosition) this.#request = undefined;
    } else if (command === 'enable' || command === 'hopper') {
      this.#onRequest(exchange, command);
    } else if (this.#request && needsCard(exchange)) {
      const message = `${command} came after ${this.#request}, but before any status showed a card in position.`;
      this.#report('card-not-in-position', exchange, message);
      this.forget();
    } else if (ENDS_THE_WAIT.includes(command) || exchange.spec?.group === 'stripe') {
      if (command !== 'mag-auto-read') this.#request = undefined;
      if (command !== 'reset' && exchange.spec?.group !== 'stripe') this.#status = undefined;
    }
  }

  note(note: Note): void {
    if (note.type === 'sim') this.#status = undefined;
    // The host did wait, and a script would have stopped here.
    if ((note.type === 'step' && note.state === 'failed') || note.type === 'link') this.forget();
  }

  forget(): void {
    this.#request = undefined;
    this.#status = undefined;
  }

  #onRequest(exchange: Exchange, command: string): void {
    const status = this.#status;
    const { printing, printed, frontSensor, cardInPosition, error } = status?.fields ?? {};
    const isFresh = this.#timed && status && exchange.t - (status.repliedAt ?? status.t) < STATUS_TRUSTED_FOR;
    if (isFresh && !error && (printing || (printed && frontSensor))) {
      const where = printing ? 'being printed' : 'in the front slot';
      this.#report('card-not-taken', exchange, `${command} came while the card before was still ${where}.`);
    }
    this.#request = cardInPosition && !printing ? undefined : command;
    this.#status = undefined;
  }
}
