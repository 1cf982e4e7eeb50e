import { join } from 'node:path';
import { messageOf } from '../errors.ts';
import { loadSerialBinding, loadUsb } from './native.ts';
import { entriesIn, resolved, textIn, type UsbIdentity, usbIdentityAt } from './sysfs.ts';
import { findUsbPrinters, identityOf, targetOf } from './usb/usb-printers.ts';

export interface FoundPort extends UsbIdentity {
  /** What to type. */
  readonly target: string;
  readonly kind: 'serial' | 'usb' | 'usblp';
  /** Another target for the same port, which stays the same when it is plugged in again. */
  readonly stableTarget?: string;
}

/** serialport's own list needs udevadm. `root` is where /sys and /dev lie. */
export function linuxDevices(root = '/'): FoundPort[] {
  const ttys = join(root, 'sys/class/tty');
  const printers = join(root, 'sys/class/usbmisc');
  const byId = join(root, 'dev/serial/by-id');
  const stableNames = new Map(entriesIn(byId).map((name) => [resolved(join(byId, name)), `/dev/serial/by-id/${name}`]));
  // The kernel makes ttyS0 to ttyS31 whether or not they exist. Those without a chip are of type 0.
  const isReal = (name: string): boolean =>
    resolved(join(ttys, name, 'device')) !== undefined && textIn(join(ttys, name, 'type')) !== '0';
  const serial = entriesIn(ttys)
    .filter(isReal)
    .map((name): FoundPort => {
      const stableTarget = stableNames.get(resolved(join(root, 'dev', name)) ?? name);
      return { target: `/dev/${name}`, kind: 'serial', ...usbIdentityAt(join(ttys, name, 'device')), stableTarget };
    });
  const usblp = entriesIn(printers)
    .filter((name) => /^lp\d+$/.test(name))
    .map((name): FoundPort => ({ target: `/dev/usb/${name}`, kind: 'usblp', ...usbIdentityAt(join(printers, name)) }));
  return [...serial, ...usblp];
}

async function serialPorts(): Promise<FoundPort[]> {
  return (await loadSerialBinding().list()).map(({ path, vendorId, productId, manufacturer, serialNumber }) => ({
    target: path,
    kind: 'serial',
    vendorId: vendorId?.toLowerCase(),
    productId: productId?.toLowerCase(),
    manufacturer,
    serialNumber,
  }));
}

async function usbPrinters(): Promise<FoundPort[]> {
  const printers = findUsbPrinters(loadUsb(), {});
  return printers.map((printer) => ({ target: targetOf(printer, printers), kind: 'usb', ...identityOf(printer) }));
}

/** Opens no device. A kind that cannot be listed is a warning, and the others still are. */
export async function listPorts(warn: (message: string) => void): Promise<FoundPort[]> {
  const orNone = (error: unknown): FoundPort[] => {
    warn(messageOf(error));
    return [];
  };
  const devices = process.platform === 'linux' ? linuxDevices() : await serialPorts().catch(orNone);
  return [...devices, ...(await usbPrinters().catch(orNone))];
}
