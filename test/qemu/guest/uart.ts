// The printer's end of the null-modem cable. It lowers its RTS to hold, which the host's 16550 sees as CTS.
import { existsSync, writeFileSync } from 'node:fs';
import { loadSerialBinding, type Port } from '../../../protocol/transports/native.ts';
import { eventually } from '../../protocol/transports/conformance.ts';
import { FarEnd } from '../../protocol/transports/far-end.ts';

export const HOST_PORT = '/dev/ttyS1';
export const PRINTER_PORT = '/dev/ttyS2';

const DRIVER = '/sys/bus/pci/drivers/serial';
const HOST_CARD = '0000:00:04.0';

export class Uart {
  /** Bytes are echoed unless this is set. */
  onBytes: ((bytes: Buffer) => void) | undefined;
  #port: Port | undefined;
  #end: FarEnd;

  async plug() {
    if (!existsSync(`${DRIVER}/${HOST_CARD}`)) writeFileSync(`${DRIVER}/bind`, HOST_CARD);
    await eventually('the port is there', () => existsSync(HOST_PORT));
    const framing = { dataBits: 8, parity: 'none', stopBits: 1 } as const;
    this.#port = await loadSerialBinding().open({ path: PRINTER_PORT, baudRate: 115200, rtscts: false, ...framing });
    this.#end = new FarEnd(this.#port.fd, (bytes) => (this.onBytes ? this.onBytes(bytes) : this.#end.say(bytes)));
  }

  /** Takes the host's port away, as when its adapter is pulled out. */
  async unplug() {
    writeFileSync(`${DRIVER}/unbind`, HOST_CARD);
    await this.remove();
  }

  async remove() {
    this.#end.stop();
    await this.#port?.close();
    this.#port = undefined;
  }

  hold() {
    return this.#port.set({ dtr: true, rts: false, lowLatency: false });
  }

  release() {
    return this.#port.set({ dtr: true, rts: true, lowLatency: false });
  }

  async heard() {
    return this.#end.heard;
  }

  async say(bytes: Uint8Array) {
    this.#end.say(bytes);
  }
}
