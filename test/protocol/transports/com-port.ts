// Runs the code for Windows' COM ports on a pty. It proves that code's logic, and nothing about Windows.
import { readSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { wouldBlock } from '../../../protocol/transports/descriptor.ts';
import { loadSerialBinding } from '../../../protocol/transports/native.ts';
import { portError } from '../../../protocol/transports/port-errors.ts';
import { SerialTransport } from '../../../protocol/transports/serial/serial-transport.ts';
import { WindowsSerialWire } from '../../../protocol/transports/serial/windows-wire.ts';

/** As on Windows, a read waits for a byte, a write for all of them, and both fail when the port is closed or gone. */
async function openPort(path: string, { baud, flow, ...framing }) {
  const port = await loadSerialBinding().open({ path, baudRate: baud, rtscts: flow === 'rtscts', ...framing });
  const retried = async (move: () => number) => {
    for (; ; await sleep(2)) {
      try {
        return move();
      } catch (error) {
        if (!wouldBlock(error)) throw error;
      }
    }
  };
  port.read = async (buffer) => {
    const bytesRead = await retried(() => readSync(port.fd, buffer));
    if (bytesRead === 0) throw new Error('Reading from COM port: Access denied');
    return { bytesRead };
  };
  port.write = async (buffer) => {
    for (let done = 0; done < buffer.length; ) done += await retried(() => writeSync(port.fd, buffer, done));
  };
  return port;
}

export class ComPortOnPty extends SerialTransport {
  protected override openWire(events) {
    return WindowsSerialWire.open((settings) => openPort(this.target, settings), this.settings, events).catch(
      (error) => {
        throw portError(this.target, error);
      },
    );
  }
}
