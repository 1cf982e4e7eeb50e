import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { UsbTransport } from '../../../protocol/transports/usb/usb-transport.ts';
import { UsblpTransport } from '../../../protocol/transports/usb/usblp-transport.ts';
import { echoes, eventually, QUIET_MS, watch } from '../../protocol/transports/conformance.ts';
import { Gadget, IDS, udevadm } from './gadget.ts';
import { cxone, eventsIn, MEMBER_OF_LP, NOBODY, PATIENT, runsPrintCycle, simulateOn, startCxone } from './program.ts';

/** The standard request SET_FEATURE(ENDPOINT_HALT). The device must be open, and its interface claimed. */
function stall(device, direction: 'in' | 'out') {
  const { address } = device.interface(0).endpoints.find((endpoint) => endpoint.direction === direction);
  return promisify(device.controlTransfer).call(device, 0x02, 3, 0, address, Buffer.alloc(0));
}

export const USB_CASES = {
  async "takes the printer from the kernel's driver, and gives it back"({ transport, printer }) {
    await watch(transport);
    assert.equal(printer.driver, 'usbfs');
    await transport.close();
    assert.equal(printer.driver, 'usblp');
  },

  async 'clears a stall in either direction, and neither loses nor repeats a byte'({ transport, printer }) {
    const seen = await watch(transport);
    for (const direction of ['out', 'in'] as const) {
      await stall(printer.device, direction);
      await echoes(transport, seen, '1b61ff');
    }
    assert.equal((await printer.heard()).toString('hex'), '1b61ff1b61ff');
  },

  async 'finds a device by its ids, and no other'() {
    await assert.rejects(watch(new UsbTransport('usb:0525:1')), /No USB device 0525:0001/);
    const named = new UsbTransport(`usb:${IDS.toUpperCase()}`);
    await echoes(named, await watch(named), '1a');
    await named.close();
  },

  async 'lists several printers, and sends to none until one is named'({ printer }) {
    const second = new Gadget(1);
    await second.plug();
    const refusal = await cxone(3, ['send', 'usb', 'status']);
    assert.match(refusal, /Several USB printers.*usb:0525:a4a8@1-1 Linux Printer gadget.*usb:0525:a4a8@2-1/s);
    const list = await cxone(0, ['ports']);
    assert.match(list, /^usb:0525:a4a8@2-1 +USB printer +Linux Printer gadget, 0525:a4a8, serial number G1$/m);
    assert.match(list, /^\/dev\/usb\/lp0 +USB printer .*serial number G0$/m);
    const named = new UsbTransport(`usb:${IDS}@2-1`);
    await echoes(named, await watch(named), '1a');
    await named.close();
    assert.deepEqual([(await printer.heard()).length, (await second.heard()).length], [0, 1]);
    await second.remove();
  },

  async 'leaves a printer alone that another program has open, by either way'({ transport }) {
    for (const holder of [new UsblpTransport('/dev/usb/lp0'), transport]) {
      const seen = await watch(holder);
      assert.match(await cxone(3, ['send', 'usb', 'status']), /it is busy/);
      await echoes(holder, seen, '1a');
      await holder.close();
    }
  },

  async 'prints a udev rule that really gives permission'({ printer }) {
    simulateOn(printer);
    const advice = await cxone(3, ['send', 'usb', 'firmware'], MEMBER_OF_LP);
    const [, file, rule] =
      /permission is denied.*into (\S+):\n +(SUBSYSTEM[^\n]+)/s.exec(advice) ?? assert.fail(advice);
    writeFileSync(file, `${rule}\n`);
    udevadm('control', '--reload');
    await printer.unplug();
    await printer.plug();
    udevadm('settle');
    assert.match(await cxone(0, ['send', 'usb', 'firmware', ...PATIENT], MEMBER_OF_LP), /CX0000804/);
    assert.equal(printer.driver, 'usblp');
    rmSync(file);
    udevadm('control', '--reload');
  },

  async 'runs the print cycle'({ printer }) {
    simulateOn(printer);
    await runsPrintCycle('usb');
  },

  async 'ends a script with status 3 and a whole recording when the printer is unplugged'({ printer }) {
    simulateOn(printer);
    const run = startCxone(['send', 'usb', 'firmware; wait 100s', '--record', 'unplugged.cxrec', ...PATIENT]);
    await eventually('it has its reply', () => run.output.stdout.includes('CX0000804'));
    await printer.unplug();
    assert.match(await run.endsWith(3), /was lost: the printer was unplugged/);
    assert(eventsIn('/tmp/unplugged.cxrec').some(({ state }) => state === 'lost'));
  },
};

export const USBLP_CASES = {
  async 'reports a stall, and names the target that can clear it'({ transport, printer }) {
    const { device } = printer;
    device.open();
    const face = device.interface(0);
    face.detachKernelDriver();
    face.claim();
    await stall(device, 'in');
    await face.releaseAsync();
    face.attachKernelDriver();
    device.close();
    await sleep(QUIET_MS);
    const seen = await watch(transport);
    await eventually('the loss is reported', () => seen.losses.length > 0);
    assert.match(seen.losses[0].reason, /"usb" can clear a stall/);
    const usb = new UsbTransport('usb');
    await echoes(usb, await watch(usb), '1a');
    await usb.close();
  },

  async 'refuses a second opener'({ transport }) {
    await watch(transport);
    await assert.rejects(watch(new UsblpTransport('/dev/usb/lp0')), /it is busy/);
  },

  async 'names the group to join'() {
    assert.match(await cxone(3, ['send', '/dev/usb/lp0', 'status'], NOBODY), /permission is denied.*usermod -aG lp /s);
  },

  async 'runs the print cycle'({ printer }) {
    simulateOn(printer);
    await runsPrintCycle('/dev/usb/lp0');
  },
};
