// A link as the screen knows it: its status and its traffic so far.
import { type Microseconds, MS } from '../../../protocol/events.ts';
import { Consent } from '../consent.ts';
import { Reader } from '../reading/reader.ts';
import { EVENT_PACKING, unpack } from '../timeline/packing.ts';
import { Timeline } from '../timeline/timeline.ts';
import type { Workbench } from '../workbench.ts';
import type { LinkClient } from './link-client.ts';
import type { LinkReady, LinkStatus, LinkUpdate } from './messages.ts';

export class LiveLink {
  readonly client: LinkClient;
  readonly reader: Reader;
  readonly recordingPath: string | undefined;
  readonly serving: string | undefined;
  readonly consent: Consent = new Consent((yes) => this.#answer(yes));
  status: LinkStatus;

  readonly #workbench: Workbench;
  /** Where the link's clock has its 0 on ours, in milliseconds. */
  #epoch: number = performance.now();

  constructor(client: LinkClient, ready: LinkReady, workbench: Workbench) {
    this.client = client;
    this.recordingPath = ready.recordingPath;
    this.serving = ready.serving;
    this.status = ready.status;
    this.#workbench = workbench;
    this.reader = new Reader(
      new Timeline(ready.header, workbench.catalog, (entry) =>
        workbench.attempt(() => workbench.companion?.onEntry?.(entry)),
      ),
      workbench,
    );
    client.listen({
      update: (update) => this.#update(update),
      began: (text) => {
        for (const line of text.split('\n')) workbench.sent.push(line);
      },
      replayed: (sheet) => workbench.comparisons.takeReplay(sheet),
      died: (error) => workbench.end(error),
    });
  }

  get target(): string {
    return this.reader.timeline.header.target;
  }

  get now(): Microseconds {
    return (performance.now() - this.#epoch) * MS;
  }

  get isBusy(): boolean {
    return this.status.activity !== undefined || this.status.queued > 0;
  }

  #answer(yes: boolean): void {
    const name = this.status.question?.name;
    if (name !== undefined) this.client.send({ type: 'answer', name, yes });
    this.status = { ...this.status, question: undefined };
    this.#workbench.changed();
  }

  #update({ events, quietUntil, now, status }: LinkUpdate): void {
    const { timeline } = this.reader;
    for (const event of unpack(events, EVENT_PACKING)) timeline.push(event);
    if (quietUntil !== undefined) timeline.advance(quietUntil);
    this.#epoch = performance.now() - now / MS;
    if (this.status.state === 'lost' && status.state === 'open') {
      this.#workbench.say(`Reconnected to ${this.target}. Polling is off, and nothing was sent again.`);
    }
    this.status = status;
    this.#workbench.attempt(() => this.#workbench.companion?.onUpdate?.());
    this.#workbench.changed();
  }
}
