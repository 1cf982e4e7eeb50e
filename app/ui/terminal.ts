// The terminal's modes, and writing frames to it. It is left as it was found, however the program ends.
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h';
const LEAVE = '\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l';
const CLEAR = '\x1b[0m\x1b[2J';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export interface TerminalListener {
  read(chunk: string): void;
  /** The screen is blank, and may have another size. */
  cleared(): void;
  /** The terminal has gone. */
  closed(): void;
}

export class Terminal {
  readonly #listener: TerminalListener;
  readonly #removals: (() => void)[] = [];
  #shown: readonly string[] = [];
  #isEntered = false;

  constructor(listener: TerminalListener) {
    const { stdin, stdout } = process;
    this.#listener = listener;
    // These stay, because a terminal that has hung up fails late.
    for (const stream of [stdin, stdout]) stream.on('error', listener.closed);
    this.#on(stdin.setEncoding('utf8'), 'data', listener.read);
    this.#on(stdin, 'end', listener.closed);
    this.#on(stdout, 'resize', () => this.clear());
    this.#on(process, 'exit', () => this.#leave());
    // Before the error is printed, or it would vanish with the screen.
    this.#on(process, 'uncaughtExceptionMonitor', () => this.#leave());
    if (process.platform !== 'win32') {
      this.#on(process, 'SIGTSTP', () => this.#stop());
      this.#on(process, 'SIGCONT', () => this.#resume());
    }
    this.#enter();
  }

  /** A terminal on a serial line may not know its size. */
  get size(): Size {
    return { columns: process.stdout.columns || 80, rows: process.stdout.rows || 24 };
  }

  /** Writes only the rows that have changed, each at its own place, so nothing ever scrolls. */
  show(rows: readonly string[]): void {
    if (!this.#isEntered) return;
    const changes = rows.map((row, at) => (row === this.#shown[at] ? '' : `\x1b[${at + 1}H${row}`)).join('');
    this.#shown = rows;
    if (changes !== '') process.stdout.write(`\x1b[?2026h${changes}\x1b[?2026l`);
  }

  clear(): void {
    this.#shown = [];
    if (this.#isEntered) process.stdout.write(CLEAR);
    this.#listener.cleared();
  }

  /** As the terminal would on Ctrl-Z: the whole job, which may include npm, stops. */
  suspend(): void {
    if (process.platform === 'win32') return;
    this.#leave();
    process.kill(0, 'SIGTSTP');
  }

  close(): void {
    this.#leave();
    for (const remove of this.#removals) remove();
    process.stdin.pause();
  }

  #on(emitter: NodeJS.EventEmitter, event: string, listener: (chunk: string) => void): void {
    emitter.on(event, listener);
    this.#removals.push(() => emitter.off(event, listener));
  }

  #enter(): void {
    this.#isEntered = true;
    process.stdin.setRawMode(true);
    process.stdout.write(ENTER + CLEAR);
  }

  #leave(): void {
    if (!this.#isEntered) return;
    this.#isEntered = false;
    process.stdout.write(LEAVE);
    process.stdin.setRawMode(false);
  }

  #stop(): void {
    this.#leave();
    process.kill(process.pid, 'SIGSTOP');
  }

  #resume(): void {
    // After a SIGSTOP from outside, the shell has reset a mode that Node believes is still set.
    process.stdin.setRawMode(false);
    this.#enter();
    // A resize meanwhile was told to the shell alone.
    process.emit('SIGWINCH');
    this.clear();
  }
}
