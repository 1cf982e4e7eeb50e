import { expect, it } from 'vitest';
import { concatBytes, toHex } from '../../../protocol/bytes.ts';
import { type Clock, VirtualClock } from '../../../protocol/clock.ts';
import { LinkError } from '../../../protocol/errors.ts';
import { SimulatorTransport } from '../../../protocol/simulator/simulator-transport.ts';
import type { Flow } from '../../../protocol/transports/transport.ts';
import { bytesOfLine, catalog } from '../../support/dialogue.ts';

/** A printer in the silent phase of a print. */
async function printing() {
  const virtual = new VirtualClock();
  const timers = new Set<object>();
  const clock: Clock = {
    now: () => virtual.now(),
    passUntil: (work) => virtual.passUntil(work),
    at: (time, callback) => {
      const cancel = virtual.at(time, () => {
        timers.delete(cancel);
        callback();
      });
      timers.add(cancel);
      return () => {
        timers.delete(cancel);
        cancel();
      };
    },
  };
  const seen = { sent: 0, received: '', flows: [] as Flow[] };
  const transport = new SimulatorTransport({ clock, catalog });
  const open = () =>
    transport.open({
      sent: (bytes) => (seen.sent += bytes.length),
      received: (bytes) => (seen.received += toHex(bytes)),
      flow: (flow) => seen.flows.push(flow),
      lost: () => expect.unreachable(),
    });
  const passTo = (ms: number) => virtual.passUntil(new Promise<void>((resolve) => virtual.at(ms * 1000, resolve)));
  await open();
  await transport.write(bytesOfLine('enable; print'));
  await passTo(1000);
  seen.sent = 0;
  return { transport, seen, timers, open, passTo };
}

const FLOOD = concatBytes([new Uint8Array(5000).fill(0x41), bytesOfLine('status')]);

it('blocks a write beyond its buffer while it prints, and answers afterwards', async () => {
  const { transport, seen, passTo, timers } = await printing();
  const written = transport.write(FLOOD);
  await passTo(1800);
  expect(seen).toMatchObject({ sent: 4096, received: '' });
  await passTo(9000);
  await written;
  expect(seen).toEqual({
    sent: 5001,
    received: '26',
    flows: [
      { held: true, cts: false, queued: 0 },
      { held: true, cts: false, queued: 5001 },
      { held: false, cts: true, queued: 0 },
    ],
  });
  expect(timers.size).toBe(0);
});

it('drops the rest of an abandoned write', async () => {
  const { transport, seen, passTo } = await printing();
  const written = transport.write(FLOOD);
  transport.abandonWrite();
  await written;
  await passTo(9000);
  expect(seen).toMatchObject({ sent: 4096, received: '' });
});

it('counts what never left, runs no timer while closed, and has gone on when it is opened again', async () => {
  const { transport, seen, passTo, timers, open } = await printing();
  const refused = expect(transport.write(FLOOD)).rejects.toThrow(LinkError);
  expect(await transport.close()).toBe(5001);
  await refused;
  expect(timers.size).toBe(0);
  await expect(transport.write(FLOOD)).rejects.toThrow(LinkError);
  await passTo(9000);
  await open();
  await transport.write(bytesOfLine('status'));
  await passTo(9100);
  expect(seen.received).toBe('24');
});
