// Finds the rules of the manual that a host breaks. It reads each entry once and keeps constant memory. What a capture
// lacks never counts against the host.
import type { LayoutOptions } from '../card/layout.ts';
import { textBehindLineEnds } from '../card/line-ends.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Entry, Exchange } from '../conversation/exchange.ts';
import { type Microseconds, MS, type Note, type TrafficTraits } from '../events.ts';
import { type CommandOptions, CommandWatch } from './command-watch.ts';
import { ConditionWatch } from './condition-watch.ts';
import { ContentWatch } from './content-watch.ts';
import { CycleWatch } from './cycle-watch.ts';
import type { Finding, Report, Watch } from './finding.ts';
import { PartialEraseWatch } from './partial-erase-watch.ts';
import { RotationWatch } from './rotation-watch.ts';
import { RULES, type Rule } from './rules.ts';
import { TimingWatch } from './timing-watch.ts';

export interface CheckOptions extends LayoutOptions, CommandOptions {
  /** The printer's firmware code, until the traffic tells it. */
  readonly firmware?: string;
  /** How much later than its bytes a timestamp may be. */
  readonly jitter?: Microseconds;
}

export const USUAL_JITTER: Microseconds = 5 * MS;

const NO_FINDINGS: readonly Finding[] = [];

/** After such a note, the printer's state no longer follows from the commands before it. */
function breaksHistory(note: Note): boolean {
  if (note.type === 'gap') return note.direction !== 'rx';
  if (note.type === 'link') return note.state === 'lost' || Boolean(note.unsent);
  return note.type === 'sim' && note.line === 'sim renew';
}

export class Checker {
  judgedCommands = 0;
  /** Of those, how many the catalog could not read. */
  unknownCommands = 0;

  readonly #catalog: Catalog;
  readonly #commands: CommandWatch;
  readonly #condition: ConditionWatch;
  readonly #content: ContentWatch;
  /** These see only what the printer obeys. */
  readonly #stateWatches: readonly Watch[];
  readonly #watches: readonly Watch[];
  #findings: Finding[] = [];
  #afterUnknownOpcode = false;

  constructor(catalog: Catalog, traits: TrafficTraits = {}, options: CheckOptions = {}) {
    const report: Report = (rule, { index, t, command, spec, txOffset }, message, details = {}) => {
      const { page: rulePage, fix }: Rule = RULES[rule];
      const page = details.page ?? rulePage ?? spec?.page ?? null;
      const at = txOffset + (details.at ?? 0);
      this.#findings.push({ rule, page, message, fix, index, t, command: command ?? '', txOffset: at });
    };
    const timed = traits.timed !== false;
    this.#catalog = catalog;
    this.#commands = new CommandWatch(report, catalog, options);
    this.#condition = new ConditionWatch(report, catalog);
    this.#content = new ContentWatch(report, options);
    this.#stateWatches = [
      ...(timed ? [new TimingWatch(report, options.jitter ?? USUAL_JITTER)] : []),
      new CycleWatch(report, timed),
      new RotationWatch(report),
      new PartialEraseWatch(report, options.firmware),
      this.#content,
    ];
    this.#watches = [this.#commands, this.#condition, ...this.#stateWatches];
  }

  /** Returns what this entry brings to light. */
  push(entry: Entry): readonly Finding[] {
    if (entry.type !== 'exchange') this.#onNote(entry);
    else if (entry.tx.length > 0) this.#onExchange(entry);
    if (this.#condition.isFatal) this.#content.excuseData();
    return this.#takeFindings();
  }

  /** The traffic has ended. Returns what was left undone. */
  finish(): readonly Finding[] {
    for (const watch of this.#watches) watch.finish?.();
    return this.#takeFindings();
  }

  #takeFindings(): readonly Finding[] {
    return this.#findings.length === 0 ? NO_FINDINGS : this.#findings.splice(0);
  }

  #onNote(note: Note): void {
    for (const watch of this.#watches) {
      if (breaksHistory(note)) watch.forget();
      else watch.note?.(note);
    }
  }

  #onExchange(original: Exchange): void {
    const exchange = original.command === 'unknown' ? this.#withoutLineEnds(original) : original;
    const mayBeParameters = this.#afterUnknownOpcode && exchange?.command === 'text';
    this.#afterUnknownOpcode = original.spec?.evidence === 'unknown';
    if (!exchange || mayBeParameters) return;
    // A run that a gap cut into may be the rest of anything.
    if (exchange.incomplete && (!exchange.spec || exchange.command === 'text')) return;
    this.judgedCommands++;
    if (exchange.command === 'unknown') this.unknownCommands++;
    this.#commands.see(exchange);
    if (exchange.command === 'gateway') return;
    this.#condition.see(exchange);
    if (this.#condition.isIgnored(exchange)) return;
    for (const watch of this.#stateWatches) watch.see(exchange);
  }

  #withoutLineEnds(exchange: Exchange): Exchange | undefined {
    const tx = textBehindLineEnds(exchange);
    if (!tx) return exchange;
    if (tx.length === 0) return undefined;
    return { ...exchange, command: 'text', spec: this.#catalog.get('text'), args: [tx], tx };
  }
}
