// The kernel's USB printer gadget, plugged into the guest's own bus through dummy_hcd.
import { execFileSync } from 'node:child_process';
import {
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename } from 'node:path';
import { loadUsb } from '../../../protocol/transports/native.ts';
import { resolved } from '../../../protocol/transports/sysfs.ts';
import { eventually } from '../../protocol/transports/conformance.ts';
import { FarEnd } from '../../protocol/transports/far-end.ts';

/** The ids that the kernel reserves for this gadget. */
export const IDS = '0525:a4a8';

export function udevadm(...args: string[]) {
  execFileSync('/udev/udevadm', args);
}

export class Gadget {
  /** Bytes are echoed unless this is set. */
  onBytes: ((bytes: Buffer) => void) | undefined;
  readonly socket: string;
  readonly #index: number;
  readonly #folder: string;
  #descriptor: number | undefined;
  #end: FarEnd;

  constructor(index: 0 | 1) {
    this.#index = index;
    this.socket = `${index + 1}-1`;
    this.#folder = `/sys/kernel/config/usb_gadget/printer${index}`;
    if (!existsSync(this.#folder)) this.#define();
  }

  /** The kernel's driver on its interface, if any. */
  get driver() {
    const link = `/sys/bus/usb/devices/${this.socket}:1.0/driver`;
    return resolved(link) && basename(readlinkSync(link));
  }

  /** As the usb package has it. */
  get device() {
    return loadUsb()
      .getDeviceList()
      .find(({ busNumber, portNumbers }) => `${busNumber}-${portNumbers}` === this.socket);
  }

  async plug() {
    this.#set('UDC', `dummy_udc.${this.#index}`);
    await eventually('the printer is on the bus', () => this.driver === 'usblp' && this.device);
    await eventually('usblp has it', () => existsSync(`/dev/usb/lp${this.#index}`));
    this.#descriptor = openSync(`/dev/g_printer${this.#index}`, constants.O_RDWR | constants.O_NONBLOCK);
    this.#end = new FarEnd(this.#descriptor, (bytes) => (this.onBytes ? this.onBytes(bytes) : this.#end.say(bytes)));
  }

  async unplug() {
    if (this.#descriptor === undefined) return;
    this.#end.stop();
    closeSync(this.#descriptor);
    this.#descriptor = undefined;
    this.#set('UDC', '\n');
    await eventually('the printer is off the bus', () => !this.device && !existsSync(`/dev/usb/lp${this.#index}`));
  }

  remove() {
    return this.unplug();
  }

  async hold() {
    this.#end.isReading = false;
  }

  async release() {
    this.#end.isReading = true;
  }

  async heard() {
    return this.#end.heard;
  }

  async say(bytes: Uint8Array) {
    this.#end.say(bytes);
  }

  #set(name: string, value: string) {
    writeFileSync(`${this.#folder}/${name}`, value);
  }

  #define() {
    for (const name of ['strings/0x409', 'configs/c.1', 'functions/printer.0']) {
      mkdirSync(`${this.#folder}/${name}`, { recursive: true });
    }
    const [vendor, product] = IDS.split(':');
    this.#set('idVendor', `0x${vendor}`);
    this.#set('idProduct', `0x${product}`);
    this.#set('strings/0x409/manufacturer', 'Linux');
    this.#set('strings/0x409/product', 'Printer gadget');
    this.#set('strings/0x409/serialnumber', `G${this.#index}`);
    this.#set('functions/printer.0/q_len', '10');
    this.#set('functions/printer.0/pnp_string', 'MFG:Linux;MDL:Printer gadget;');
    symlinkSync(`${this.#folder}/functions/printer.0`, `${this.#folder}/configs/c.1/printer.0`);
  }
}
