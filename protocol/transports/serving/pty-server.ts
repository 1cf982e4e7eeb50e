// The printer's end of a pseudo-terminal. As on a real port, bytes are lost while no client has it open.
import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, readSync } from 'node:fs';
import { LinkError, messageOf } from '../../errors.ts';
import { Descriptor } from '../descriptor.ts';
import { loadPty } from '../native.ts';
import type { Wire, WireEvents } from '../wire.ts';
import { WireTransport } from '../wire-transport.ts';
import { linkToPty } from './symbolic-link.ts';

/** Elsewhere a pty forgets its settings when its last client leaves, so the stand-in never may. */
const CAN_SENSE_CLIENTS = process.platform === 'linux';

function makeRaw(slave: number): void {
  const { status, error } = spawnSync('stty', ['raw', '-echo', '-iexten'], {
    stdio: [slave, 'ignore', 'ignore'],
    env: { PATH: `/bin:/usr/bin:${process.env.PATH}` },
  });
  if (status !== 0) throw new LinkError(`Cannot make the pty raw: ${error?.message ?? 'stty failed'}. Use --listen.`);
}

function openSlave(path: string): number {
  return openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
}

/** Reads away what the last client left unread, so that the next does not take it for its own reply. */
function discardInput(slave: number): void {
  try {
    const discarded = Buffer.allocUnsafe(4096);
    while (readSync(slave, discarded) > 0);
  } catch {
    // Nothing is left.
  }
}

interface Pty {
  readonly path: string;
  readonly master: number;
  readonly descriptor: Descriptor;
  removeLink(): void;
}

class PtyWire implements Wire {
  readonly backlog = 0;
  readonly #link: string;
  readonly #events: WireEvents;
  #pty: Pty | undefined;
  #isReading = false;
  /** Without any client the master reports a hang-up without end. So until one shows itself, we stand in for it. */
  #standIn: number | undefined;

  constructor(link: string, events: WireEvents) {
    this.#link = link;
    this.#events = events;
    this.#makePty();
  }

  get path(): string {
    return this.#pty?.path ?? '';
  }

  take(bytes: Uint8Array): number {
    const taken = this.#pty?.descriptor.write(bytes) ?? 0;
    // A client that only listens is found by stepping aside: if there is none, the hang-up discards these bytes.
    this.#stepAside();
    return taken;
  }

  setReading(reading: boolean): void {
    this.#isReading = reading;
    this.#pty?.descriptor.setReading(reading);
  }

  async close(): Promise<void> {
    this.#removePty();
  }

  #makePty(): void {
    const { master, slave, pty: path } = loadPty().open(80, 24);
    let removeLink: () => void;
    try {
      makeRaw(slave);
      removeLink = linkToPty(this.#link, path);
      this.#standIn = openSlave(path);
    } catch (error) {
      closeSync(master);
      throw error;
    } finally {
      closeSync(slave);
    }
    const descriptor = new Descriptor(master, {
      received: (bytes) => {
        this.#stepAside();
        this.#events.received(bytes);
      },
      writable: this.#events.changed,
      empty: () => this.#onDeparture(),
      failed: () => this.#onDeparture(),
    });
    this.#pty = { path, master, descriptor, removeLink };
    descriptor.setReading(this.#isReading);
  }

  #removePty(): void {
    if (!this.#pty) return;
    const { descriptor, master, removeLink } = this.#pty;
    descriptor.stop();
    removeLink();
    if (this.#standIn !== undefined) closeSync(this.#standIn);
    closeSync(master);
    this.#standIn = undefined;
    this.#pty = undefined;
  }

  #stepAside(): void {
    if (this.#standIn === undefined || !CAN_SENSE_CLIENTS) return;
    closeSync(this.#standIn);
    this.#standIn = undefined;
  }

  #onDeparture(): void {
    try {
      this.#awaitClient();
    } catch (error) {
      this.#events.lost(`the last client left the pty unusable (${messageOf(error)})`);
      return;
    }
    this.#events.changed();
  }

  #awaitClient(): void {
    try {
      this.#standIn ??= openSlave(this.path);
    } catch {
      // A client's exclusive mode outlives it, and nobody but root could open this pty again.
      this.#removePty();
      this.#makePty();
      return;
    }
    discardInput(this.#standIn);
  }
}

export class PtyServer extends WireTransport<PtyWire> {
  readonly kind = 'serial';
  readonly target: string;

  constructor(link: string) {
    super();
    this.target = link;
  }

  /** The pty's own name. */
  get path(): string {
    return this.wire.path;
  }

  protected async openWire(events: WireEvents): Promise<PtyWire> {
    if (process.platform === 'win32') {
      throw new LinkError('Windows has no ptys. Use --listen, or --port with one end of a virtual pair (com0com).');
    }
    return new PtyWire(this.target, events);
  }
}
