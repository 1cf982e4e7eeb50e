// The workbench's state, without a screen. Keys and commands act on it, and app/ui draws it.
import { NO_BYTES } from '../../protocol/bytes.ts';
import type { Catalog } from '../../protocol/catalog/catalog.ts';
import { InputError, LinkError, messageOf } from '../../protocol/errors.ts';
import { guide } from '../../protocol/language/completion.ts';
import type { Config } from '../files/config.ts';
import { type ColonCommand, guideColonLine, nameOf, parseColonLine } from './colon-command.ts';
import { COLON_COMMANDS } from './colon-commands.ts';
import type { Companion } from './companion.ts';
import { Comparisons } from './comparisons.ts';
import { printDataAfter } from './composer/composed.ts';
import { Composer } from './composer/composer.ts';
import { type Draft, draftOf } from './composer/draft.ts';
import { listFiles } from './composer/files.ts';
import { type History, privateLines } from './composer/history.ts';
import type { LinkOptions, Message, Order } from './link/messages.ts';
import { MessageLog } from './message-log.ts';
import { type Page, Scroll } from './page.ts';
import { Browser } from './reading/browser.ts';
import type { DiffWalk } from './reading/diff-walk.ts';
import type { Reader } from './reading/reader.ts';
import { Sources } from './sources.ts';

export type Overlay = { readonly kind: 'page'; readonly page: Page; readonly scroll: Scroll } | DiffWalk;

export interface WorkbenchSetup {
  readonly catalog: Catalog;
  readonly config: Config;
  readonly options: LinkOptions;
  readonly history: History;
}

/** What only the terminal can do. */
export interface Display {
  changed(): void;
  redraw(): void;
  suspend(): void;
}

export class Workbench {
  catalog: Catalog;
  readonly config: Config;
  readonly options: LinkOptions;
  readonly composer: Composer;
  readonly sources: Sources;
  readonly browser: Browser = new Browser(this);
  readonly comparisons: Comparisons = new Comparisons(this);
  readonly messages: MessageLog = new MessageLog();
  /** By key, such as F5. */
  readonly boundLines: Map<string, string>;
  /** The lines of this run that the link began, for `:save`. Those declined or dropped are not among them. */
  readonly sent: string[] = [];
  sentCardData = false;
  /** The text that Enter refused. Until then, a fault in the line may only mean that it is not finished. */
  refused: { readonly text: string; readonly error: InputError } | undefined;
  overlay: Overlay | undefined;
  companion: Companion | undefined;
  display: Display | undefined;
  /** Resolves when the user quits, or with the error that ends the run. */
  readonly ended: Promise<Error | undefined>;
  end: (error?: Error) => void = () => undefined;

  #drafted: { readonly text: string; readonly draft: Draft } | undefined;
  /** What was being typed, and where the keys were, when a key borrowed the composer for a command. */
  #borrowed: { readonly text: string; readonly focus: Browser['focus']; readonly reader: Reader } | undefined;
  #isWarnedOfGateway = false;
  #printData: Uint8Array = NO_BYTES;

  constructor({ catalog, config, options, history }: WorkbenchSetup) {
    this.catalog = catalog;
    this.config = config;
    this.options = options;
    this.sources = new Sources(this, options);
    this.boundLines = new Map(Object.entries(config.keys).map(([key, line]) => [key.toUpperCase(), line]));
    this.composer = new Composer(history, (line) =>
      this.#colonLineOf(line) && /:|\S\s/.test(line)
        ? guideColonLine(line, this)
        : guide(line, { catalog: this.catalog, listFiles }),
    );
    this.ended = new Promise((resolve) => {
      this.end = resolve;
    });
  }

  get reader(): Reader {
    return this.sources.reader;
  }

  get commands(): readonly ColonCommand[] {
    return [...(this.companion?.commands ?? []), ...COLON_COMMANDS];
  }

  /** Undefined for a workbench command. */
  get draft(): Draft | undefined {
    const { text } = this.composer;
    if (this.#colonLineOf(text) !== undefined) return undefined;
    if (this.#drafted?.text !== text) this.#drafted = { text, draft: this.#draftOf(text) };
    return this.#drafted.draft;
  }

  get isBorrowed(): boolean {
    return this.#borrowed !== undefined;
  }

  changed(): void {
    this.display?.changed();
  }

  say(text: string, tone: Message['tone'] = 'info'): void {
    this.messages.add({ tone, text });
    this.changed();
  }

  /** Whatever goes wrong in `work` becomes a message. The link and the recording go on. */
  attempt(work: () => unknown): void {
    const tell = (error: unknown): void => {
      const isKnown = error instanceof InputError || error instanceof LinkError;
      this.say(isKnown ? error.message : `cxone met a fault of its own: ${messageOf(error)}`, 'error');
    };
    try {
      const result = work();
      if (result instanceof Promise) result.then(() => this.changed(), tell);
    } catch (error) {
      tell(error);
    }
  }

  /** Enter in the composer. A line that is refused stays there. */
  submit(): unknown {
    const { text } = this.composer;
    this.composer.search = undefined;
    if (text === '' && !this.#borrowed) return this.companion?.onEmptyLine?.();
    if (text.trim() === '') return this.giveBack();
    try {
      const colonLine = this.#colonLineOf(text);
      const unkept = colonLine === undefined ? this.#send(text) : privateLines(text, []);
      const result = colonLine === undefined ? undefined : this.#command(colonLine);
      this.composer.history.add(text, unkept);
      this.giveBack();
      return result;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refused = { text, error };
      return undefined;
    }
  }

  /** Does a line that was not typed just now, and leaves the composer as it is. */
  perform(line: string): unknown {
    const colonLine = this.#colonLineOf(line);
    try {
      return colonLine === undefined ? this.#send(line) : this.#command(colonLine);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${line}: ${error.reason}`) : error;
    }
  }

  /** Starts a workbench command in the composer. The keys then return to where they were. */
  borrow(start: string): void {
    this.#borrowed ??= { text: this.composer.text, focus: this.browser.focus, reader: this.reader };
    this.composer.replace(start);
    this.browser.focus = 'composer';
  }

  /** Empties the composer, or puts back what it held before it was borrowed. */
  giveBack(): void {
    this.composer.replace(this.#borrowed?.text ?? '');
    if (this.#borrowed?.reader === this.reader && this.browser.focus === 'composer')
      this.browser.focus = this.#borrowed.focus;
    this.#borrowed = undefined;
    this.#drafted = undefined;
    this.refused = undefined;
  }

  /** Throws an InputError if the text does not parse. */
  requireDraft(text: string): Draft & { kind: 'ready' } {
    const draft = this.#draftOf(text);
    if (draft.kind === 'faulty') throw draft.error;
    return draft;
  }

  order(order: Order): void {
    const { client } = this.sources.requireOwnLink();
    this.sources.goLive();
    this.#isWarnedOfGateway = false;
    client.send({ type: 'order', order });
  }

  /** Without `on`, the other way than now. */
  poll(on?: boolean): void {
    const { client, status } = this.sources.requireOwnLink();
    if (status.state !== 'open') throw new InputError('The port is not open, so there is nobody to poll.');
    client.send({ type: 'poll', on: on ?? status.polling === 'off' });
  }

  showPage(page: Page, at: 'start' | 'end' = 'start'): void {
    const scroll = new Scroll();
    if (at === 'end') scroll.byLines(Infinity);
    this.overlay = { kind: 'page', page, scroll };
  }

  async useCatalog(catalog: Catalog): Promise<void> {
    const { link, file } = this.sources;
    this.catalog = catalog;
    this.#drafted = undefined;
    this.refused = undefined;
    link?.client.send({ type: 'reload-catalog' });
    await Promise.all([file?.reader.useCatalog(catalog), link?.reader.useCatalog(catalog)]);
    this.say('The catalog has changed, and all traffic is decoded anew.');
  }

  /** Ctrl-C: ends the innermost thing that is going on, and the workbench only if nothing is. */
  interrupt(): void {
    const { link, connecting } = this.sources;
    if (link?.status.activity?.replay === 'paused' && this.composer.text !== '') this.giveBack();
    else if (link?.isBusy || link?.status.question) link.client.send({ type: 'stop' });
    else if (connecting) void connecting.close();
    else if (this.reader.isSeeking) this.reader.stopSeeking();
    else if (this.overlay) this.overlay = undefined;
    else if (this.composer.text !== '' || this.composer.search) this.giveBack();
    else this.quit();
  }

  quit(): void {
    if (this.sources.link?.status.inGateway && !this.sources.isProxy && !this.#isWarnedOfGateway) {
      this.#isWarnedOfGateway = true;
      this.say(
        'A gateway is still open, so the printer obeys no command. Send gateway-off, or quit again to leave it so.',
        'warning',
      );
    } else {
      this.end();
    }
  }

  #colonLineOf(text: string): string | undefined {
    if (/^\s*:/.test(text)) return text;
    const word = /^\s*(\S*)/.exec(text)?.[1] ?? '';
    const isBare = this.commands.some(({ name, bare }) => bare && name === nameOf(word));
    return isBare && !this.catalog.find(word) ? `:${text}` : undefined;
  }

  #draftOf(text: string): Draft {
    return draftOf(text, this.catalog, this.sources.link?.reader.decoding.decoder, this.#printData);
  }

  #command(line: string): unknown {
    const { command, rest } = parseColonLine(line, this.commands);
    this.messages.dismiss();
    return command.run(this, rest);
  }

  /** Returns the lines that hold card data. */
  #send(text: string): Set<number> {
    const { foreseen } = this.requireDraft(text);
    const unkept = privateLines(text, foreseen);
    this.order({ kind: 'lines', text, printData: this.#printData });
    this.#printData = printDataAfter(this.#printData, foreseen);
    this.messages.dismiss();
    this.sentCardData ||= unkept.size > 0;
    return unkept;
  }
}
