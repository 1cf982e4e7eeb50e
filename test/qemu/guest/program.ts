// Runs the built program inside the guest.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { simulating } from '../../protocol/transports/far-end.ts';
import type { Gadget } from './gadget.ts';
import type { Uart } from './uart.ts';

export const NOBODY = { uid: 65534, gid: 65534 };
export const MEMBER_OF_LP = { uid: 65534, gid: 7 };
/** The printer's side shares one emulated processor with the program. */
export const PATIENT = ['--timeout', '30000'];

export function startCxone(args: string[], user = {}) {
  const child = spawn(process.execPath, ['/project/dist/cxone.js', ...args], { ...user, cwd: '/tmp' });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].on('data', (text) => {
      output[stream] += text;
    });
  }
  const finished = new Promise<number | null>((resolve) => child.on('close', resolve));
  /** Resolves to all that it has printed. */
  const endsWith = async (status: number) => {
    assert.equal(await finished, status, `Status ${await finished}:\n${output.stdout}${output.stderr}`);
    return output.stdout + output.stderr;
  };
  return { child, output, endsWith };
}

export function cxone(status: number, args: string[], user = {}) {
  return startCxone(args, user).endsWith(status);
}

export function eventsIn(recording: string) {
  return readFileSync(recording, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export function simulateOn(printer: Gadget | Uart) {
  printer.onBytes = simulating((reply) => printer.say(reply));
}

export async function runsPrintCycle(target: string) {
  const text = await cxone(0, ['run', '/project/sessions/print-cycle.cxs', target, '--json', ...PATIENT]);
  assert.match(text, /"firmware":"CX0000804".*"printed":true/s);
}
