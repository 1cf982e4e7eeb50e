// The printer's end of a pty, in a process of its own. It takes orders over IPC and reports when each is done.
import { setTimeout as sleep } from 'node:timers/promises';
import { PtyServer } from '../../protocol/transports/serving/pty-server.ts';

export type Order =
  | { kind: 'flood'; bytes: number; perSecond?: number }
  | { kind: 'stamps'; count: number }
  | { kind: 'await-queries'; count: number };

const IDLE_STATUS = 0x04;
const CHUNK = Uint8Array.from({ length: 4096 }, (_, at) => (at * 37) & 0xff);

const server = new PtyServer(process.argv[2]);
let queries = 0;
await server.open({
  received(bytes) {
    queries += bytes.length;
    void server.write(new Uint8Array(bytes.length).fill(IDLE_STATUS));
  },
  sent() {},
  flow() {},
  lost() {},
});

/** Resolves to the seconds that it took. */
async function flood(bytes: number, perSecond = Infinity) {
  const start = performance.now();
  for (let sent = 0; sent < bytes; sent += CHUNK.length) {
    const ahead = start + (sent / perSecond) * 1000 - performance.now();
    if (ahead > 0) await sleep(ahead);
    await server.write(CHUNK);
  }
  return (performance.now() - start) / 1000;
}

/** Each stamp is this process's clock in microseconds, as eight bytes. */
async function stamps(count: number) {
  for (let sent = 0; sent < count; sent++) {
    await sleep(3 + (sent % 5));
    await server.write(new Uint8Array(Float64Array.of(performance.now() * 1000).buffer));
  }
}

async function obey(order: Order) {
  if (order.kind === 'flood') return flood(order.bytes, order.perSecond);
  if (order.kind === 'stamps') await stamps(order.count);
  else while (queries < order.count) await sleep(20);
  return 0;
}

process.on('message', async (order: Order) => process.send?.(await obey(order)));
process.on('disconnect', () => process.exit());
process.send?.(0);
