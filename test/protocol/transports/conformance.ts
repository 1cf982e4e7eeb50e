// What every transport must do. The cases use nothing of vitest, so that they run inside QEMU too.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { LinkError } from '../../../protocol/errors.ts';
import type { Flow, Transport } from '../../../protocol/transports/transport.ts';

/** The other end. It echoes every byte. */
export interface Printer {
  /** Takes no bytes until `release`. It is called before the transport is opened. */
  hold(): Promise<void>;
  release(): Promise<void>;
  /** All that has reached it since it was plugged in. */
  heard(): Promise<Buffer>;
  say(bytes: Uint8Array): Promise<void>;
  unplug(): Promise<void>;
  plug(): Promise<void>;
}

export interface Bench {
  transport: Transport;
  printer: Printer;
  /** More bytes than all buffers on the way can hold. */
  flood: number;
  /** Resolves once the other end can take a new opening. */
  reopenable?(): Promise<void>;
}

/** A case names what it needs of a link that not all have. */
export type Ability = 'cable' | 'settings';

interface Case {
  needs?: Ability;
  run(bench: Bench): Promise<void>;
}

/** The emulated guest sets its own. */
const PATIENCE_MS = Number(process.env.CXONE_PATIENCE_MS ?? 40_000);
/** Long enough for something to happen that must not. */
export const QUIET_MS = 300;

export async function eventually(what: string, isTrue: () => unknown) {
  const start = performance.now();
  while (!(await isTrue())) {
    const waited = performance.now() - start;
    assert(waited < PATIENCE_MS, `Gave up waiting until ${what}.`);
    await sleep(5 + waited / 50);
  }
}

/** Without a period, so that no lost or repeated stretch goes unnoticed. */
export function noise(length: number) {
  return createHash('shake128', { outputLength: length }).digest();
}

export function assertSameBytes(actual: Uint8Array, expected: Uint8Array) {
  if (Buffer.compare(actual, expected) === 0) return;
  const at = actual.findIndex((byte, index) => byte !== expected[index]);
  assert.fail(`Got ${actual.length} bytes for ${expected.length}. The first wrong one is at ${at}.`);
}

/** Opens the transport and notes all that it reports. It copies nothing, so a reused buffer would show. */
export async function watch(transport: Transport) {
  const chunks = { sent: [] as Uint8Array[], received: [] as Uint8Array[] };
  const counts = { sent: 0, received: 0 };
  const note = (kind: 'sent' | 'received') => (bytes: Uint8Array) => {
    chunks[kind].push(bytes);
    counts[kind] += bytes.length;
    seen.wasEchoEarly ||= counts.received > counts.sent;
    seen.hadEmptyChunk ||= bytes.length === 0;
  };
  const seen = {
    counts,
    chunks,
    wasEchoEarly: false,
    hadEmptyChunk: false,
    flows: [] as Flow[],
    losses: [] as { reason: string; unsent: number }[],
    sent: () => Buffer.concat(chunks.sent),
    received: () => Buffer.concat(chunks.received),
    async receives(expected: Uint8Array) {
      await eventually(`${expected.length} bytes have come`, () => {
        assert.deepEqual(seen.losses, []);
        return counts.received >= expected.length;
      });
      assertSameBytes(seen.received(), expected);
    },
    isHeld: () => eventually('a hold is reported', () => seen.flows.at(-1)?.held && seen.flows.at(-1)?.queued),
    isFree: () => eventually('the flow is free', () => !seen.flows.at(-1)?.held && !seen.flows.at(-1)?.queued),
  };
  await transport.open({
    sent: note('sent'),
    received: note('received'),
    flow: (flow) => seen.flows.push(flow),
    lost: (reason, unsent) => seen.losses.push({ reason, unsent }),
  });
  return seen;
}

/** Starts a write that cannot end. `outcome` is its error, if any. */
async function blocked({ transport, printer, flood }: Bench, job: Buffer = noise(flood)) {
  await printer.hold();
  const seen = await watch(transport);
  const outcome = transport.write(job).catch((error) => error);
  await seen.isHeld();
  assert(seen.counts.sent < flood, 'The flood is too small to block this link.');
  return { seen, job, outcome };
}

export async function echoes(transport: Transport, seen: Awaited<ReturnType<typeof watch>>, hex: string) {
  const expected = Buffer.concat([seen.received(), Buffer.from(hex, 'hex')]);
  await transport.write(Buffer.from(hex, 'hex'));
  await seen.receives(expected);
}

/** Every value, then what a terminal or Telnet would take for its own. */
const AWKWARD_BYTES = Buffer.concat([
  Uint8Array.from({ length: 256 }, (_, value) => value),
  Buffer.from('0d0a0d000d11130304ffffff fffb01 fffa2c01fff0 fff4 ff'.replaceAll(' ', ''), 'hex'),
]);

export const CONFORMANCE: Record<string, Case> = {
  'passes every byte unchanged, both ways': {
    async run({ transport, printer }) {
      const seen = await watch(transport);
      await transport.write(AWKWARD_BYTES);
      assertSameBytes(seen.sent(), AWKWARD_BYTES);
      await seen.receives(AWKWARD_BYTES);
      assertSameBytes(await printer.heard(), AWKWARD_BYTES);
      assert(!seen.wasEchoEarly && !seen.hadEmptyChunk);
    },
  },

  'passes a single byte, and writes and replies that fill their packets exactly': {
    async run({ transport }) {
      const seen = await watch(transport);
      for (const hex of ['ff', '0d', 'ff'.repeat(512), '41'.repeat(64), '1a']) await echoes(transport, seen, hex);
      assert(!seen.hadEmptyChunk);
    },
  },

  'sends nothing for an empty write': {
    async run({ transport, printer }) {
      const seen = await watch(transport);
      await transport.write(new Uint8Array());
      await echoes(transport, seen, '1a');
      assertSameBytes(await printer.heard(), Uint8Array.of(0x1a));
      assert(!seen.hadEmptyChunk);
    },
  },

  'lets the last write arrive when it is closed at once': {
    async run({ transport, printer }) {
      await watch(transport);
      await transport.write(Uint8Array.of(0x1b, 0x72, 0x31));
      assert.equal(await transport.close(), 0);
      await eventually('the printer has it', async () => (await printer.heard()).toString('hex') === '1b7231');
    },
  },

  'refuses writes while closed, and opens again': {
    async run({ transport, reopenable }) {
      await assert.rejects(transport.write(Uint8Array.of(1)), LinkError);
      const first = await watch(transport);
      await echoes(transport, first, '02');
      assert.deepEqual([await transport.close(), await transport.close()], [0, 0]);
      await assert.rejects(transport.write(Uint8Array.of(3)), LinkError);
      await reopenable?.();
      await echoes(transport, await watch(transport), '04');
      assert.deepEqual([first.counts, first.losses], [{ sent: 1, received: 1 }, []]);
    },
  },

  'reports a hold, and the job arrives whole afterwards': {
    async run(bench) {
      const { seen, job, outcome } = await blocked(bench);
      const queued = seen.flows.at(-1)?.queued as number;
      assert(queued >= job.length - seen.counts.sent && queued <= job.length, `${queued} bytes are queued.`);
      await bench.printer.release();
      assert.equal(await outcome, undefined);
      await seen.receives(job);
      assertSameBytes(seen.sent(), job);
      await seen.isFree();
      assert(!seen.wasEchoEarly);
    },
  },

  'receives while a write is blocked': {
    needs: 'cable',
    async run(bench) {
      const { seen } = await blocked(bench);
      for (const [reply, all] of [
        ['\xff', '\xff'],
        ['CX0000804\r', '\xffCX0000804\r'],
      ]) {
        await bench.printer.say(Buffer.from(reply, 'latin1'));
        await seen.receives(Buffer.from(all, 'latin1'));
      }
      await seen.isHeld();
    },
  },

  'sends no more of an abandoned write than it has reported': {
    async run(bench) {
      const { seen, job, outcome } = await blocked(bench);
      bench.transport.abandonWrite();
      assert.equal(await outcome, undefined);
      const expected = Buffer.concat([job.subarray(0, seen.counts.sent), Buffer.from('end')]);
      await bench.printer.release();
      await bench.transport.write(Buffer.from('end'));
      await seen.receives(expected);
    },
  },

  'closes while it is held, and counts what never left': {
    async run(bench) {
      // A black picture. Telnet doubles each of its bytes, and the count must not.
      const { seen, job, outcome } = await blocked(bench, Buffer.alloc(bench.flood, 0xff));
      const start = performance.now();
      const unsent = await bench.transport.close();
      // No measure of speed: left to itself, a serial driver waits 30 s.
      assert(performance.now() - start < 10_000);
      assert((await outcome) instanceof LinkError);
      assert(unsent >= job.length - seen.counts.sent && unsent <= job.length, `${unsent} bytes never left.`);
      await bench.printer.release();
      await sleep(QUIET_MS);
      assert((await bench.printer.heard()).length <= job.length - unsent);
      assert.deepEqual(seen.losses, []);
    },
  },

  'reads nothing while it is told not to, and loses nothing': {
    needs: 'cable',
    async run({ transport, printer }) {
      const seen = await watch(transport);
      await echoes(transport, seen, '00');
      transport.setReading?.(false);
      for (const piece of [noise(3000), Uint8Array.of(1)]) {
        await printer.say(piece);
        await sleep(QUIET_MS);
      }
      // A read that was under way may still have ended.
      assert(seen.chunks.received.length <= 2, 'It went on reading.');
      transport.setReading?.(true);
      await seen.receives(Buffer.concat([Uint8Array.of(0), noise(3000), Uint8Array.of(1)]));
    },
  },

  'reports an unplugged printer once, rests, and opens again when it is back': {
    needs: 'cable',
    async run({ transport, printer }) {
      const seen = await watch(transport);
      await echoes(transport, seen, '1a');
      await seen.isFree();
      await transport.settle?.();
      await printer.unplug();
      await eventually('the loss is reported', () => seen.losses.length > 0);
      await eventually('it rests', async () => {
        const before = performance.eventLoopUtilization();
        await sleep(QUIET_MS);
        return performance.eventLoopUtilization(before).utilization < 0.5;
      });
      await assert.rejects(transport.write(Uint8Array.of(1)), LinkError);
      await assert.rejects(watch(transport), LinkError);
      await printer.plug();
      await echoes(transport, await watch(transport), '1b61');
      assert.deepEqual(
        seen.losses.map(({ unsent }) => unsent),
        [0],
      );
    },
  },

  'ends a blocked write when the printer is unplugged, and never sends the rest': {
    needs: 'cable',
    async run(bench) {
      const { transport, printer } = bench;
      const { seen, job, outcome } = await blocked(bench);
      await printer.unplug();
      assert((await outcome) instanceof LinkError);
      assert.equal(seen.losses.length, 1);
      const [{ unsent }] = seen.losses;
      assert(unsent >= job.length - seen.counts.sent && unsent <= job.length, `${unsent} bytes never left.`);
      await printer.plug();
      await echoes(transport, await watch(transport), '1a');
      assertSameBytes(await printer.heard(), Uint8Array.of(0x1a));
    },
  },

  'changes its settings while it is open': {
    needs: 'settings',
    async run({ transport }) {
      const seen = await watch(transport);
      await echoes(transport, seen, '01');
      for (const change of [{ baud: 19200 }, { flow: 'none', stopBits: 2 }, { baud: 57600, flow: 'rtscts' }]) {
        const settings = { ...transport.settings, ...change };
        await transport.configure?.(settings);
        assert.deepEqual(transport.settings, settings);
        await echoes(transport, seen, '02ff');
      }
    },
  },
};

export function casesFor(...abilities: Ability[]) {
  return Object.keys(CONFORMANCE).filter((name) => {
    const { needs } = CONFORMANCE[name];
    return !needs || abilities.includes(needs);
  });
}

export async function runCase(run: Case['run'], bench: Bench) {
  try {
    await run(bench);
  } finally {
    await bench.transport.close();
  }
}
