// A printer on a pty, in a process of its own. pty-printer.ts starts it and gives it orders.
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { loadPty } from '../../../protocol/transports/native.ts';
import { FarEnd, simulating } from './far-end.ts';

const { path, behaviour, baud } = JSON.parse(process.argv[2]);
// The slave stays open here, so that the pty keeps its settings between openers.
const { master, slave, pty } = loadPty().open(80, 24);
const stty = (...args: string[]) => execFileSync('stty', args, { stdio: [slave, 'pipe', 'inherit'], encoding: 'utf8' });
const settings = () => stty('-a');
const simulate = simulating((reply) => end.say(reply));

const BEHAVIOURS = {
  echo: undefined,
  silent() {},
  simulate(bytes: Buffer) {
    // At a wrong rate a printer's bytes are noise, and FF is the likeliest.
    if (baud && !settings().includes(`speed ${baud} baud`)) end.say(Uint8Array.of(0xff));
    else simulate(bytes);
  },
};
const end = new FarEnd(master, BEHAVIOURS[behaviour]);

const ORDERS = {
  heard: () => end.heard,
  unsaid: () => end.unsaid,
  say: (bytes: Uint8Array) => end.say(bytes),
  read(isReading: boolean) {
    end.isReading = isReading;
  },
  settings,
};

// ser2net puts the old settings back as it closes, and a new pty's would echo the printer's own bytes to it.
stty('-echo');
symlinkSync(pty, path);
process.on('message', ([order, argument]) => process.send?.({ result: ORDERS[order](argument) }));
process.on('disconnect', () => process.exit());
process.send?.({});
