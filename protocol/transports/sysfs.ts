// What Linux tells of its devices, with no udevadm and no native module. A missing entry is no error.
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';

export function entriesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  } catch {
    return [];
  }
}

export function textIn(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8').trim();
  } catch {
    return undefined;
  }
}

export function resolved(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

export interface UsbIdentity {
  readonly vendorId?: string;
  readonly productId?: string;
  readonly manufacturer?: string;
  readonly product?: string;
  readonly serialNumber?: string;
}

/** Of the USB device that a sysfs entry belongs to, if any. */
export function usbIdentityAt(entry: string): UsbIdentity {
  for (let folder = resolved(entry) ?? '/'; folder !== dirname(folder); folder = dirname(folder)) {
    const [vendorId, productId, manufacturer, product, serialNumber] = [
      'idVendor',
      'idProduct',
      'manufacturer',
      'product',
      'serial',
    ].map((name) => textIn(join(folder, name)));
    if (vendorId) return { vendorId, productId, manufacturer, product, serialNumber };
  }
  return {};
}
