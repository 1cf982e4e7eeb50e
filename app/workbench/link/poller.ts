// The workbench's own status polls. They never stand within print data, a gateway or somebody's script.

import type { CancelTimer } from '../../../protocol/clock.ts';
import { encodeCommand } from '../../../protocol/codec/encoder.ts';
import type { Entry } from '../../../protocol/conversation/exchange.ts';
import { MS } from '../../../protocol/events.ts';
import type { Link } from '../../../protocol/link/link.ts';
import { nextPollAt } from '../../../protocol/link/script-runner.ts';
import type { LinkStatus } from './messages.ts';

/** Twice the manual's least interval, so that the user's own commands find the line free. */
const PERIOD = 200 * MS;
const ENDS_PRINT_DATA: ReadonlySet<string | null> = new Set(['print', 'reset', 'return-card']);

function isPrintData({ spec }: Entry & { type: 'exchange' }): boolean {
  return spec !== undefined && !spec.reply && ['printing', 'fonts', 'barcode'].includes(spec.group);
}

export class Poller {
  readonly #link: Link;
  readonly #isBusy: () => boolean;
  #isOn = false;
  #isAsking = false;
  #inPrintData = false;
  #cancelTimer: CancelTimer | undefined;

  constructor(link: Link, isBusy: () => boolean) {
    this.#link = link;
    this.#isBusy = isBusy;
    link.listen({
      entry: (entry) => {
        if (entry.type !== 'exchange') return;
        this.#inPrintData = !ENDS_PRINT_DATA.has(entry.command) && (this.#inPrintData || isPrintData(entry));
      },
      // What comes back may be another printer, or one in the middle of something.
      changed: () => link.state !== 'open' && this.turn(false),
    });
  }

  get state(): LinkStatus['polling'] {
    if (!this.#isOn) return 'off';
    return this.#mustRest ? 'resting' : 'on';
  }

  get #mustRest(): boolean {
    const { inGateway, unfinished } = this.#link.conversation.decoder;
    return this.#inPrintData || inGateway || unfinished !== undefined;
  }

  turn(on: boolean): void {
    if (on === this.#isOn) return;
    this.#isOn = on;
    this.#cancelTimer?.();
    if (on) this.#tick();
  }

  #tick(): void {
    const link = this.#link;
    const now = link.clock.now();
    this.#cancelTimer = link.clock.at(now + PERIOD, () => this.#tick());
    const isLineBusy = this.#isAsking || this.#isBusy() || link.flow.held || link.conversation.isWaiting;
    if (isLineBusy || this.#mustRest || now < nextPollAt(link, 'status')) return;
    this.#isAsking = true;
    link
      .send(encodeCommand(link.catalog.get('status')), { origin: 'poll' })
      // A lost link is told of by its own event.
      .catch(() => undefined)
      .finally(() => {
        this.#isAsking = false;
      });
  }
}
