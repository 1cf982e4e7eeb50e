// The printer's end of a TCP port, for one client at a time. Bytes are lost while there is none.
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { codeOf, LinkError, messageOf } from '../../errors.ts';
import { type Address, formatAddress } from '../network/address.ts';
import { SocketWire } from '../network/socket-wire.ts';
import type { Wire, WireEvents } from '../wire.ts';
import { WireTransport } from '../wire-transport.ts';

/** A client that reconnects at once can arrive before we have read its own goodbye. */
const HANDOVER_MS = 150;
/** A client that has finished sending, as `nc` does, still gets replies until there has been none for this long. */
const LAST_REPLY_MS = 2000;

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use. Choose another, or 0 for any free one',
  EADDRNOTAVAIL: 'this machine has no such address',
  EACCES: 'permission is denied. Choose a port above 1023',
  ENOTFOUND: 'the host name is not known',
};

interface Client {
  readonly name: string;
  readonly wire: SocketWire;
  /** Runs once it has finished sending. */
  farewell?: NodeJS.Timeout;
}

function nameOf({ remoteAddress = 'unknown', remotePort = 0 }: Socket): string {
  return formatAddress({ host: remoteAddress, port: remotePort });
}

class ListeningWire implements Wire {
  readonly backlog = 0;
  readonly server: Server;
  readonly #events: WireEvents;
  readonly #notice: (message: string) => void;
  /** Those who came while the place was taken, each with the timer that will refuse it. */
  readonly #waiting = new Map<Socket, NodeJS.Timeout>();
  #client: Client | undefined;
  #reading = false;

  constructor(events: WireEvents, notice: (message: string) => void) {
    this.#events = events;
    this.#notice = notice;
    this.server = createServer({ allowHalfOpen: true, pauseOnConnect: true }, (socket) => {
      socket.on('error', () => undefined);
      this.#waiting.set(
        socket,
        setTimeout(() => this.#refuse(socket), HANDOVER_MS),
      );
      this.#admitNext();
    });
  }

  take(bytes: Uint8Array): number {
    this.#client?.farewell?.refresh();
    return this.#client?.wire.take(bytes) ?? bytes.length;
  }

  setReading(reading: boolean): void {
    this.#reading = reading;
    this.#client?.wire.setReading(reading);
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    this.server.close();
    for (const [socket, timer] of this.#waiting) {
      clearTimeout(timer);
      socket.destroy();
    }
    this.#waiting.clear();
    clearTimeout(client?.farewell);
    await client?.wire.close();
  }

  #refuse(socket: Socket): void {
    this.#waiting.delete(socket);
    this.#notice(`Refused ${nameOf(socket)}: ${this.#client?.name} is still connected.`);
    socket.destroy();
  }

  #admitNext(): void {
    const [next] = this.#waiting;
    if (!next) return;
    if (this.#client) {
      if (this.#client.farewell) this.#dismiss(this.#client);
      return;
    }
    const [socket, timer] = next;
    clearTimeout(timer);
    this.#waiting.delete(socket);
    const { received, changed } = this.#events;
    const wire = new SocketWire(socket, { received, changed, lost: () => this.#dismiss(client) });
    const client: Client = { name: nameOf(socket), wire };
    this.#client = client;
    socket.once('end', () => {
      if (client !== this.#client) return;
      client.farewell = setTimeout(() => this.#dismiss(client), LAST_REPLY_MS);
      this.#admitNext();
    });
    wire.setReading(this.#reading);
    this.#notice(`${client.name} has connected.`);
  }

  #dismiss(client: Client): void {
    if (client !== this.#client) return;
    this.#client = undefined;
    clearTimeout(client.farewell);
    void client.wire.close();
    this.#notice(`${client.name} has left.`);
    this.#events.changed();
    this.#admitNext();
  }
}

export class TcpServer extends WireTransport<ListeningWire> {
  readonly kind = 'tcp';
  /** Once it is open, this holds the real port. */
  target: string;
  readonly #address: Address;
  readonly #notice: (message: string) => void;

  constructor(address: Address, notice: (message: string) => void) {
    super();
    this.target = `tcp://${formatAddress(address)}`;
    this.#address = address;
    this.#notice = notice;
  }

  protected openWire(events: WireEvents): Promise<ListeningWire> {
    const wire = new ListeningWire(events, this.#notice);
    return new Promise((resolve, reject) => {
      wire.server.on('error', (error) => {
        const cause = CAUSES[codeOf(error) ?? ''] ?? messageOf(error);
        reject(new LinkError(`Cannot listen on ${formatAddress(this.#address)}: ${cause}.`));
      });
      wire.server.listen(this.#address, () => {
        const { address, port } = wire.server.address() as AddressInfo;
        this.target = `tcp://${formatAddress({ host: address, port })}`;
        resolve(wire);
      });
    });
  }
}
