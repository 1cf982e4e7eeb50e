// Awaits one reply after another on a serial port, in a process where no timer runs, and ends when it has them all.
import { SerialTransport } from '../../../protocol/transports/serial/serial-transport.ts';

const transport = new SerialTransport(process.argv[2]);
let onReply = (_bytes: Uint8Array) => {};
await transport.open({ received: (bytes) => onReply(bytes), sent() {}, flow() {}, lost() {} });
for (let value = 0; value < 20; value++) {
  const reply = new Promise<Uint8Array>((resolve) => {
    onReply = resolve;
  });
  await transport.write(Uint8Array.of(value));
  process.stdout.write(`${await reply} `);
}
await transport.close();
