import { spawnSync } from 'node:child_process';
import { realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { SerialTransport } from '../../../protocol/transports/serial/serial-transport.ts';
import { scratchFolder } from '../../support/program.ts';
import { bundled } from './bundle.ts';
import { echoes, eventually, watch } from './conformance.ts';
import { startPtyPrinter } from './pty-printer.ts';

it("does not follow an old link to whichever pty has the lost one's name now", async () => {
  const printer = await startPtyPrinter('echo');
  // A link to a link, which stays as it is while the pty behind it is replaced.
  const link = join(scratchFolder(), 'link');
  symlinkSync(printer.path, link);
  const transport = new SerialTransport(link);
  onTestFinished(() => transport.close().then(() => {}));
  const seen = await watch(transport);
  await printer.unplug();
  await eventually('the loss is reported', () => seen.losses.length > 0);
  await printer.plug();
  const settings = await printer.settings();
  await expect(watch(transport)).rejects.toThrow('another terminal may have that name');
  expect(await printer.settings()).toBe(settings);
  rmSync(link);
  symlinkSync(realpathSync(printer.path), link);
  await echoes(transport, await watch(transport), '1a');
});

// Node 26 runs no promise after serialport's poller has called back, until a timer fires.
it('delivers replies in a process that has no timer to wake it', async () => {
  const printer = await startPtyPrinter('echo');
  const program = await bundled('test/protocol/transports/round-trips-process.ts');
  const { status, stdout } = spawnSync(process.execPath, [program, printer.path], {
    timeout: 30_000,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: `${[...Array(20).keys()].join(' ')} ` });
});
