// Turns what the terminal sends into keys and pastes. Ink's own input knows no function keys.
import { EventEmitter } from 'node:events';
import { emitKeypressEvents, type Interface, type Key } from 'node:readline';
import type { Input } from '../workbench/input.ts';

/** How long a lone Esc may still turn out to start a sequence. */
const ESCAPE_MS = 30;
/** A terminal without bracketed paste delivers a long one in reads that follow each other this closely. */
const PASTE_PAUSE_MS = 25;

const NAMES: Readonly<Record<string, string>> = {
  return: 'Enter',
  enter: 'Enter',
  escape: 'Esc',
  pageup: 'PgUp',
  pagedown: 'PgDn',
};

function keyOf({ name, ctrl, meta, shift, sequence = '' }: Key): Input | undefined {
  if (!ctrl && !meta && /^\P{Cc}$/u.test(sequence)) {
    return { kind: 'key', name: sequence === ' ' ? 'Space' : sequence, text: sequence };
  }
  if (!name || name === 'undefined') return undefined;
  const base = NAMES[name] ?? name.charAt(0).toUpperCase() + name.slice(1);
  const modifier = ctrl ? 'Ctrl-' : meta && name !== 'escape' ? 'Alt-' : shift ? 'Shift-' : '';
  return { kind: 'key', name: modifier + base };
}

/** Text with a line break in its midst was pasted. Text with one at its end was typed, and then Enter. */
function isSeveralLines(chunk: string): boolean {
  return /^(\P{Cc}|[\t\r\n])*$/u.test(chunk) && /\S[^\S\r\n]*[\r\n]\s*\S/.test(chunk);
}

export class Keyboard {
  readonly #keys = new EventEmitter();
  readonly #onInput: (inputs: readonly Input[]) => void;
  /** The keys of the read that is being parsed. */
  #gathered: Input[] | undefined;
  /** How many characters of an unfinished sequence the parser holds. */
  #unparsed = 0;
  #bracketed: string | undefined;
  #unbracketed: { readonly text: string; readonly timer: NodeJS.Timeout } | undefined;

  constructor(onInput: (inputs: readonly Input[]) => void) {
    this.#onInput = onInput;
    const settings = { escapeCodeTimeout: ESCAPE_MS } as unknown as Interface;
    emitKeypressEvents(this.#keys as NodeJS.ReadableStream, settings);
    this.#keys.on('keypress', (_, key: Key) => this.#onKey(key));
  }

  read(chunk: string): void {
    const isBetweenKeys = this.#bracketed === undefined && this.#unparsed === 0;
    if (isBetweenKeys && (this.#unbracketed || isSeveralLines(chunk))) {
      clearTimeout(this.#unbracketed?.timer);
      const text = (this.#unbracketed?.text ?? '') + chunk;
      const timer = setTimeout(() => {
        this.#unbracketed = undefined;
        this.#onInput([{ kind: 'paste', text }]);
      }, PASTE_PAUSE_MS);
      this.#unbracketed = { text, timer };
      return;
    }
    const gathered: Input[] = [];
    this.#gathered = gathered;
    const keys = this.#bracketed === undefined ? chunk.replaceAll('\r\n', '\r') : chunk;
    this.#unparsed += keys.length;
    this.#keys.emit('data', keys);
    this.#gathered = undefined;
    if (gathered.length > 0) this.#onInput(gathered);
  }

  #onKey(key: Key): void {
    this.#unparsed = Math.max(0, this.#unparsed - (key.sequence?.length ?? 0));
    if (key.name === 'paste-start') {
      this.#bracketed = '';
    } else if (key.name === 'paste-end') {
      this.#give({ kind: 'paste', text: this.#bracketed ?? '' });
      this.#bracketed = undefined;
    } else if (this.#bracketed !== undefined) {
      this.#bracketed += key.sequence ?? '';
    } else {
      this.#give(keyOf(key));
    }
  }

  #give(input: Input | undefined): void {
    if (!input) return;
    if (this.#gathered) this.#gathered.push(input);
    else this.#onInput([input]);
  }
}
