import type { Port } from '../native.ts';

const IDLE_INTERVAL_MS = 200;
const EAGER_INTERVAL_MS = 20;

/** No event announces a change of CTS, so it is polled: often while bytes wait for it, else rarely. */
export class CtsWatch {
  cts: boolean;
  readonly #port: Port;
  readonly #onChange: () => void;
  #timer: NodeJS.Timeout | undefined;
  #asking: Promise<void> | undefined;
  #isEager = false;
  #stopped = false;

  /** Undefined on a port without modem lines, such as a pty. */
  static async start(port: Port, onChange: () => void): Promise<CtsWatch | undefined> {
    const lines = await port.get().catch(() => undefined);
    return lines && new CtsWatch(port, lines.cts, onChange);
  }

  private constructor(port: Port, cts: boolean, onChange: () => void) {
    this.#port = port;
    this.cts = cts;
    this.#onChange = onChange;
    this.#askAfter(IDLE_INTERVAL_MS);
  }

  /** Has the next look come soon. */
  hurry(): void {
    if (!this.#isEager && !this.#asking) this.#askAfter(EAGER_INTERVAL_MS);
    this.#isEager = true;
  }

  /** Resolves once no request uses the port any more. */
  async stop(): Promise<void> {
    this.#stopped = true;
    clearTimeout(this.#timer);
    await this.#asking;
  }

  #askAfter(milliseconds: number): void {
    clearTimeout(this.#timer);
    if (this.#stopped) return;
    this.#timer = setTimeout(() => {
      this.#asking = this.#ask();
    }, milliseconds);
  }

  async #ask(): Promise<void> {
    const wasEager = this.#isEager;
    this.#isEager = false;
    // A port that has gone fails its reads too, and those report the loss.
    const { cts } = await this.#port.get().catch(() => this);
    const isNews = cts !== this.cts;
    this.cts = cts;
    if ((isNews || wasEager) && !this.#stopped) this.#onChange();
    this.#asking = undefined;
    this.#askAfter(this.#isEager ? EAGER_INTERVAL_MS : IDLE_INTERVAL_MS);
  }
}
