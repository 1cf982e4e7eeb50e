import type { Wire, WireEvents } from '../wire.ts';
import { WireTransport } from '../wire-transport.ts';
import { type Address, formatAddress } from './address.ts';
import { connectSocket, SocketWire } from './socket-wire.ts';

/** A raw TCP port: every byte is data. */
export class TcpTransport extends WireTransport {
  readonly kind = 'tcp';
  readonly target: string;
  readonly #address: Address;

  constructor(address: Address) {
    super();
    this.target = `tcp://${formatAddress(address)}`;
    this.#address = address;
  }

  protected async openWire(events: WireEvents): Promise<Wire> {
    return new SocketWire(await connectSocket(this.target, this.#address), events);
  }
}
