// A printer on a loopback port that answers from a table. It shares no code with the simulator.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** The manual's examples, with CR where the terminator is unknown. */
export const MANUAL_REPLIES: Record<string, string> = {
  '\x1ba': 'CX0000001\r',
  '\x1a': '\x04',
  '\x1b$E': '00000\r',
  '\x1bA1': '2 000 000 000\r',
  '\x1b%p': '400700\r',
  '\x1b%l': '400700\r',
  '\x1bMm00': '+00150\r',
  '\x1bh1a': '0410\r',
};

export async function tablePrinter(changes: Record<string, string> = {}) {
  const printer = { target: '', received: '', replies: { ...MANUAL_REPLIES, ...changes }, sockets: new Set<Socket>() };
  const server = createServer((socket) => {
    printer.sockets.add(socket);
    socket.on('close', () => printer.sockets.delete(socket)).on('error', () => {});
    socket.on('data', (bytes) => {
      printer.received += bytes.toString('latin1');
      const reply = Object.entries(printer.replies).find(([query]) => printer.received.endsWith(query))?.[1];
      if (reply) socket.write(reply, 'latin1');
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of printer.sockets) socket.destroy();
    server.close();
  });
  printer.target = `tcp://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return printer;
}
