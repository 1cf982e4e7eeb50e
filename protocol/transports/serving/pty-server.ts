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

class PtyWire implements Wire {
  readonly backlog = 0;
  readonly path: string;
  readonly #master: number;
  readonly #descriptor: Descriptor;
  readonly #events: WireEvents;
  readonly #removeLink: () => void;
  /** Without any client the master reports a hang-up without end. So until one shows itself, we stand in for it. */
  #standIn: number | undefined;

  constructor(link: string, events: WireEvents) {
    const { master, slave, pty } = loadPty().open(80, 24);
    this.path = pty;
    this.#master = master;
    this.#events = events;
    try {
      makeRaw(slave);
      this.#removeLink = linkToPty(link, pty);
      this.#awaitClient();
    } catch (error) {
      closeSync(master);
      throw error;
    } finally {
      closeSync(slave);
    }
    const onDeparture = (): void => {
      this.#awaitClient();
      events.changed();
    };
    this.#descriptor = new Descriptor(master, {
      received: (bytes) => {
        this.#stepAside();
        events.received(bytes);
      },
      writable: events.changed,
      empty: onDeparture,
      failed: onDeparture,
    });
  }

  take(bytes: Uint8Array): number {
    const taken = this.#descriptor.write(bytes);
    // A client that only listens is found by stepping aside: if there is none, the hang-up discards these bytes.
    if (this.#standIn !== undefined) this.#stepAside();
    return taken;
  }

  setReading(reading: boolean): void {
    this.#descriptor.setReading(reading);
  }

  async close(): Promise<void> {
    this.#descriptor.stop();
    this.#removeLink();
    if (this.#standIn !== undefined) closeSync(this.#standIn);
    closeSync(this.#master);
  }

  #stepAside(): void {
    if (this.#standIn === undefined || !CAN_SENSE_CLIENTS) return;
    closeSync(this.#standIn);
    this.#standIn = undefined;
  }

  /** Reads away what the last client left unread, so that the next does not take it for its own reply. */
  #awaitClient(): void {
    try {
      this.#standIn ??= openSync(this.path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
    } catch (error) {
      this.#descriptor.stop();
      this.#events.lost(`the last client left the pty unusable (${messageOf(error)})`);
      return;
    }
    try {
      const discarded = Buffer.allocUnsafe(4096);
      while (readSync(this.#standIn, discarded) > 0);
    } catch {
      // Nothing is left.
    }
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
