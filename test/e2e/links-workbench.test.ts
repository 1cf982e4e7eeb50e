// The four panes on a real pty, with the printer's side in another process.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { eventually } from '../protocol/transports/conformance.ts';
import { startPtyPrinter } from '../protocol/transports/pty-printer.ts';
import { cxone, scratchFolder } from '../support/program.ts';
import { startScreen } from '../support/screen.ts';
import { largeJob, PATIENT, readRecording } from '../support/serving.ts';

const job = largeJob();

async function startOn(behaviour: 'silent' | 'simulate', flags = PATIENT) {
  const home = scratchFolder();
  const printer = await startPtyPrinter(behaviour);
  writeFileSync(join(home, 'job.cxs'), job.script);
  const screen = await startScreen([printer.path, '--record', 'a.cxrec', ...flags], { home, columns: 160, rows: 50 });
  return { printer, screen, recording: () => readRecording(join(home, 'a.cxrec')) };
}

async function startHeldJob() {
  const started = await startOn('silent');
  await started.printer.hold();
  await started.screen.enter(':run job.cxs');
  await started.screen.sees(/handshake held · [\d,]+ bytes? queued/);
  return started;
}

it('says that it waits while a write is blocked, still receives, and quits with the count', async () => {
  const { printer, screen, recording } = await startHeldJob();
  await screen.sees('waiting: held by the handshake', 'Composer');
  await printer.say(Buffer.from('alive'));
  await screen.sees(/RX 61 6C 69 76 65/, 'Hex trace');
  await screen.enter(':quit');
  expect(await screen.exited).toBe(0);
  expect(screen.text().replaceAll(',', '')).toContain(`${job.bytes.length - recording().tx.length} bytes never left`);
});

it('reconnects in the same recording, with polling off', async () => {
  const { printer, screen, recording } = await startOn('simulate');
  await screen.enter(':poll on');
  await screen.sees('Status 04');
  await printer.unplug();
  await screen.sees('LINK LOST, reconnecting');
  await printer.plug();
  await screen.sees('Reconnected');
  await screen.sees('poll off');
  await sleep(600);
  await screen.enter('firmware');
  await screen.sees('CX0000804', 'Decoded');
  expect((await printer.heard()).toString('hex')).toBe('1b61');
  expect(recording().states.filter((state) => /open|lost/.test(state))).toEqual(['open', 'lost', 'open']);
});

it('sends neither queued bytes nor lines typed ahead after a reconnection', async () => {
  const { printer, screen } = await startHeldJob();
  await screen.enter('print');
  await printer.unplug();
  await screen.sees('never left');
  await printer.plug();
  await screen.sees('Reconnected');
  await screen.enter('enable');
  await eventually('a byte has arrived', async () => (await printer.heard()).length > 1);
  expect((await printer.heard()).toString('hex')).toBe('1b31');
});

it('frees the port for another program between "disconnect" and "connect"', async () => {
  const { printer, screen } = await startOn('simulate');
  const flasher = async () => (await cxone(['send', printer.path, 'status', '--baud', '115200', ...PATIENT])).status;
  expect(await flasher()).toBe(3);
  await screen.enter('disconnect');
  await screen.sees('· disconnected');
  await sleep(600);
  expect(await flasher()).toBe(0);
  await screen.enter('connect');
  await screen.misses('· disconnected');
  await screen.enter('firmware');
  await screen.sees('CX0000804', 'Decoded');
  expect(await printer.settings()).toContain('speed 9600 baud');
});

it('changes the baud rate and the flow control without a restart', async () => {
  const { printer, screen } = await startOn('simulate');
  await screen.enter('baud 57600; flow none; firmware');
  await screen.sees('CX0000804', 'Decoded');
  await screen.sees('· 57600 8N1 no flow control');
  expect(await printer.settings()).toMatch(/speed 57600 baud.* -crtscts/s);
});

it('shows what to check when the printer is silent', async () => {
  const { screen } = await startOn('silent', ['--timeout', '100']);
  await screen.enter('status');
  await screen.sees('No answer to status');
  await screen.sees('HOST socket, not CHIP');
});

it('warns before it quits with a gateway open', async () => {
  const { screen } = await startOn('simulate', ['--yes', '--timeout', '100']);
  await screen.enter('aux-on');
  await screen.sees('· gateway open');
  await screen.enter(':quit');
  await screen.sees('quit again');
  await screen.enter(':quit');
  expect(await screen.exited).toBe(0);
  expect(screen.text()).toContain('A gateway is still open');
});
