// Another host may poll on while the printer is silent (p5), and those polls may never be answered. First in, first out
// then gives every later status to a poll that is too early, and leaves the last polls unanswered. What a host waited
// for, and what state a command met, depend on when a status came. So here it goes to the latest poll that it can answer.
import { NO_BYTES } from '../../protocol/bytes.ts';
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { NO_FIELDS } from '../../protocol/conversation/draft.ts';
import type { Entry, Exchange } from '../../protocol/conversation/exchange.ts';
import { entriesOf } from '../entries.ts';
import type { Recording } from '../recording.ts';

/** Over an hour of polls. */
const MOST_HELD = 50_000;

function isPoll(entry: Entry): entry is Exchange & { command: 'status' } {
  return entry.type === 'exchange' && entry.command === 'status';
}

/** No status before such an entry can answer a poll after it. */
function endsDoubt(entry: Entry): boolean {
  if (entry.type !== 'exchange') return entry.type === 'gap';
  return entry.rx.length > 0 && !(isPoll(entry) && entry.uncertain);
}

function moveRepliesOn(entries: Entry[]): void {
  const places = entries.flatMap((entry, at) => (isPoll(entry) ? at : []));
  const pollAt = (nth: number): Exchange => entries[places[nth] as number] as Exchange;
  for (let from = places.length - 1, to = from; from >= 0; from--) {
    const early = pollAt(from);
    const { outcome, rx, rxOffset, fields, repliedAt } = early;
    if (outcome !== 'answered' || repliedAt === undefined) continue;
    while (to > from && pollAt(to).sentAt >= repliedAt) to--;
    if (to > from) {
      const reply = { outcome, rx, rxOffset, fields, repliedAt, uncertain: true, incomplete: false };
      const silence = { outcome: 'timeout', rx: NO_BYTES, fields: NO_FIELDS, repliedAt: undefined } as const;
      entries[places[to] as number] = { ...pollAt(to), ...reply };
      entries[places[from] as number] = { ...early, ...silence };
    }
    to--;
  }
}

/** Passes every entry on, in order. It changes only polls whose pairing is uncertain, and they stay so. */
export class LostPolls {
  readonly #passOn: (entry: Entry) => void;
  #held: Entry[] = [];

  constructor(passOn: (entry: Entry) => void) {
    this.#passOn = passOn;
  }

  push(entry: Entry): void {
    if (this.#held.length > 0 && (endsDoubt(entry) || this.#held.length >= MOST_HELD)) this.finish();
    if (this.#held.length > 0 || (isPoll(entry) && entry.uncertain)) this.#held.push(entry);
    else this.#passOn(entry);
  }

  finish(): void {
    const held = this.#held;
    this.#held = [];
    moveRepliesOn(held);
    for (const entry of held) this.#passOn(entry);
  }
}

/** As `entriesOf`, with each status at the time when it came. */
export async function* timelyEntriesOf(recording: Recording, catalog: Catalog): AsyncIterable<readonly Entry[]> {
  const ready: Entry[] = [];
  const lostPolls = new LostPolls((entry) => ready.push(entry));
  for await (const entries of entriesOf(recording, catalog)) {
    for (const entry of entries) lostPolls.push(entry);
    yield ready.splice(0);
  }
  lostPolls.finish();
  yield ready;
}
