import { LinkError, messageOf } from '../../errors.ts';
import { busyPort } from '../port-errors.ts';
import { identityOf, targetOf, type UsbPrinter, type UsbSelector } from './usb-printers.ts';

const ACCESS = -3;
const NOT_FOUND = -5;
const BUSY = -6;
const NOT_SUPPORTED = -12;

export function noPrinter({ ids, socket }: UsbSelector): LinkError {
  const what = ids
    ? `No USB device ${ids}${socket ? ` in socket ${socket}` : ''} with a bulk endpoint`
    : 'No USB printer';
  const other = ids ? '' : ' A device of another class can be named as usb:VID:PID.';
  return new LinkError(
    `${what} was found.\nCheck the cable and the power; "cxone ports" lists the printers that are attached.${other}`,
  );
}

export function severalPrinters(printers: readonly UsbPrinter[]): LinkError {
  const lines = printers.map((printer) => {
    const { manufacturer, product } = identityOf(printer);
    return `  ${[targetOf(printer, printers), manufacturer, product].filter(Boolean).join(' ')}`;
  });
  return new LinkError(`Several USB printers are attached, so nothing was sent. Name one:\n${lines.join('\n')}`);
}

function accessRemedy(ids: string, platform: NodeJS.Platform): string {
  const [vendor, product] = ids.split(':');
  if (platform === 'win32') {
    return (
      `Windows needs the WinUSB driver on it: run Zadig, choose the device ${ids} and install WinUSB. ` +
      'The printer then takes no Windows print jobs until you restore its driver. Or use its serial port.'
    );
  }
  if (platform !== 'linux') return "Remove the printer from the system's printers, or use its serial port.";
  return [
    'Put this line into /etc/udev/rules.d/70-cxone.rules:',
    `  SUBSYSTEM=="usb", ATTR{idVendor}=="${vendor}", ATTR{idProduct}=="${product}", MODE="0660", GROUP="lp", TAG+="uaccess"`,
    'Then run "sudo udevadm control --reload" and plug the printer in again. Or use the target /dev/usb/lp0.',
  ].join('\n');
}

export function usbError(ids: string, error: unknown, platform: NodeJS.Platform = process.platform): LinkError {
  if (error instanceof LinkError) return error;
  const { errno } = error as { errno?: number };
  if (errno === BUSY) return busyPort(`usb:${ids}`);
  const lacksDriver = platform === 'win32' && (errno === NOT_SUPPORTED || errno === NOT_FOUND);
  if (errno !== ACCESS && !lacksDriver) return new LinkError(`Cannot open usb:${ids}: ${messageOf(error)}.`);
  const cause = lacksDriver ? 'its driver does not allow it' : 'permission is denied';
  return new LinkError(`Cannot open usb:${ids}: ${cause}.\n${accessRemedy(ids, platform)}`);
}
