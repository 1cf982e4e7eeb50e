import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { cxone, jsonLines, lacks, PROGRAM, scratchFolder, startCxone } from '../../support/program.ts';
import { moments, ptyPrinter } from '../../support/pty-printer.ts';
import { startScreen } from '../../support/screen.ts';

const COUNTING = 'sweep 1..2000 param 0 # {}';

/** Those that carry this mark in their environment, and so descend from one start. Linux only. */
function processesMarked(mark: string) {
  const { stdout } = spawnSync('sh', ['-c', `grep -lsF ${mark} /proc/[0-9]*/environ`], { encoding: 'utf8' });
  return stdout.match(/\d+/g)?.map(Number) ?? [];
}

async function setUp() {
  const folder = scratchFolder();
  return { printer: await ptyPrinter(), recording: join(folder, 'run.cxrec'), mark: `${folder}/mark` };
}

async function expectNothingLost({ printer, recording, mark }: Awaited<ReturnType<typeof setUp>>, output: string) {
  await vi.waitFor(() => expect(processesMarked(mark)).toEqual([]), 20_000);
  const shown = Math.max(0, ...[...output.matchAll(/value=(\d+)/g)].map(([, value]) => Number(value)));
  if (shown > 0 || (existsSync(recording) && statSync(recording).size > 0)) {
    const { status, stdout } = await cxone(['show', recording, '--json']);
    const values = jsonLines(stdout).map(({ fields }) => fields.value);
    expect(status).toBe(0);
    expect(values.slice(0, shown)).toEqual(Array.from({ length: shown }, (_, at) => at + 1));
  }
  expect((await cxone(['send', printer.port, 'wait 100ms', 'firmware'])).stdout).toContain('CX0000001');
}

describe.skipIf(process.platform !== 'linux')('a kill loses no exchange that was shown, and leaves no process', () => {
  describe.each(['screen', 'link'])("of the %s's process", (victim) => {
    test.each(moments(500))('%i ms into the traffic', async (delay) => {
      const run = await setUp();
      const screen = await startScreen([run.printer.port, '--record', run.recording], { env: { MARK: run.mark } });
      const link = processesMarked(run.mark).find((pid) => pid !== screen.pid) as number;
      await screen.enter(COUNTING);
      await screen.sees('value=');
      await sleep(delay);
      process.kill(victim === 'screen' ? screen.pid : link, 'SIGKILL');
      expect(await screen.exited).toBe(victim === 'screen' ? 137 : 3);
      if (victim === 'link') expect(screen.terminal.buffer.active.type).toBe('normal');
      await expectNothingLost(run, screen.output());
    });

    test.each(moments(120))("%i ms after the link's process was started", async (delay) => {
      const run = await setUp();
      const args = [run.printer.port, '--record', run.recording];
      const screen = await startScreen(args, { env: { MARK: run.mark }, ready: '' });
      const children = () =>
        Number.parseInt(readFileSync(`/proc/${screen.pid}/task/${screen.pid}/children`, 'utf8'), 10);
      const link = await vi.waitUntil(children, { timeout: 30_000, interval: 2 });
      await sleep(delay);
      process.kill(victim === 'screen' ? screen.pid : link, 'SIGKILL');
      expect(await screen.exited).toBe(victim === 'screen' ? 137 : 3);
      await expectNothingLost(run, screen.output());
    });
  });

  describe.each([
    ['SIGKILL', null],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
  ] as const)('by %s of a headless run', (signal, status) => {
    test.each(moments(500))('%i ms into the traffic', async (delay) => {
      const run = await setUp();
      const args = ['send', run.printer.port, COUNTING, '--record', run.recording];
      const { child, output, finished } = startCxone(args, { env: { MARK: run.mark } });
      await vi.waitFor(() => expect(output.stdout).toContain('value='), 30_000);
      await sleep(delay);
      child.kill(signal);
      expect((await finished).status).toBe(status);
      await expectNothingLost(run, output.stdout);
    });
  });

  test.each(moments(300))('of the terminal itself, %i ms into the traffic', async (delay) => {
    const run = await setUp();
    const screen = await startScreen([run.printer.port, '--record', run.recording], { env: { MARK: run.mark } });
    await screen.enter(COUNTING);
    await screen.sees('value=');
    await sleep(delay);
    screen.hangUp();
    await expectNothingLost(run, screen.output());
    expect(readFileSync(run.recording, 'utf8')).toMatch(/"state":"closed".*\n$/);
  });
});

test.skipIf(lacks('strace'))('new data is synced to the disk before the next second has passed', async () => {
  const { printer, recording } = await setUp();
  const log = `${recording}.strace`;
  const lines = Array(3).fill('status; wait 1s');
  const command = [process.execPath, PROGRAM, 'send', printer.port, ...lines, '--record', recording];
  const tracer = spawn('strace', ['-f', '-y', '-P', recording, '-e', 'write,fdatasync', '-o', log, ...command]);
  await new Promise((resolve) => tracer.on('close', resolve));
  const calls = readFileSync(log, 'utf8').match(/write\(|fdatasync\(/g) ?? [];
  expect(calls.map((call) => call[0]).join('')).toMatch(/^(w+f+){4,}$/);
});
