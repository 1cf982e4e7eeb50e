// The printer's end of a link, on a non-blocking descriptor. It polls by timer, and so shares no code with a transport.
import { readSync, writeSync } from 'node:fs';
import { BUILT_IN_CATALOG } from '../../../protocol/catalog/catalog.ts';
import { Simulator } from '../../../protocol/simulator/simulator.ts';

const LARGEST_WRITE = 4096;

export class FarEnd {
  /** While this is false it reads nothing, as a printer that prints. */
  isReading = true;
  #heard: Buffer[] = [];
  #outbox: Uint8Array[] = [];
  #isStopped = false;
  #movedAt = 0;
  #pause: NodeJS.Timeout | undefined;
  readonly #descriptor: number;
  readonly #onBytes: (bytes: Buffer) => void;
  readonly #buffer = Buffer.alloc(64 * 1024);

  /** It echoes, unless it is given something else to do. */
  constructor(descriptor: number, onBytes?: (bytes: Buffer) => void) {
    this.#descriptor = descriptor;
    this.#onBytes = onBytes ?? ((bytes) => this.say(bytes));
    setImmediate(() => this.#run());
  }

  get heard() {
    return Buffer.concat(this.#heard);
  }

  /** Bytes given to `say` that the operating system has not taken. */
  get unsaid() {
    return this.#outbox.reduce((total, bytes) => total + bytes.length, 0);
  }

  say(bytes: Uint8Array) {
    this.#outbox.push(bytes);
    if (this.#pause) this.#run();
  }

  stop() {
    this.#isStopped = true;
  }

  #run() {
    clearTimeout(this.#pause);
    this.#pause = undefined;
    if (this.#isStopped) return;
    const read = this.isReading ? attempt(() => readSync(this.#descriptor, this.#buffer)) : 0;
    if (read > 0) {
      const bytes = Buffer.from(this.#buffer.subarray(0, read));
      this.#heard.push(bytes);
      this.#onBytes(bytes);
    }
    const [next] = this.#outbox;
    const written = next ? attempt(() => writeSync(this.#descriptor, next.subarray(0, LARGEST_WRITE))) : 0;
    if (next && written === next.length) this.#outbox.shift();
    else if (written > 0) this.#outbox[0] = next.subarray(written);
    if (read + written > 0) {
      this.#movedAt = performance.now();
      setImmediate(() => this.#run());
    } else {
      // Under QEMU, eager polling would starve the program that is being tested.
      this.#pause = setTimeout(() => this.#run(), Math.min(50, (performance.now() - this.#movedAt) / 10));
    }
  }
}

/** Returns the function that feeds a simulator whose replies go to `say`. */
export function simulating(say: (reply: Uint8Array) => void) {
  const now = () => Math.floor(performance.now() * 1000);
  const simulator = new Simulator({ catalog: BUILT_IN_CATALOG }, now());
  let timer: NodeJS.Timeout | undefined;
  const run = () => {
    for (const reply of simulator.repliesUntil(now())) say(reply);
    clearTimeout(timer);
    if (simulator.nextChange < Infinity) timer = setTimeout(run, Math.max(0, simulator.nextChange - now()) / 1000);
  };
  return (bytes: Uint8Array) => {
    simulator.receive(bytes, now());
    run();
  };
}

/** A descriptor that is full, empty or not connected moves nothing. */
function attempt(move: () => number) {
  try {
    return move();
  } catch {
    return 0;
  }
}
