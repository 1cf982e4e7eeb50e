// serialport rewrites a port's settings before it finds the port locked. So the locks are looked at first, from outside.
import { closeSync, constants, openSync, realpathSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { codeOf, LinkError } from '../../errors.ts';
import { busyPort, portError } from '../port-errors.ts';
import { textIn } from '../sysfs.ts';

/** macOS and the BSDs take flock's lock as part of `open`. */
const O_EXLOCK = 0x20;

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

function flockHolder(path: string): number | undefined {
  const { dev, ino } = statSync(path);
  const hex = (value: number): string => value.toString(16).padStart(2, '0');
  const file = `${hex((dev >> 8) & 0xfff)}:${hex((dev & 0xff) | ((dev >> 12) & 0xfff00))}:${ino}`;
  const pid = new RegExp(`^\\d+: FLOCK +\\w+ +\\w+ +(\\d+) ${file} `, 'm').exec(textIn('/proc/locks') ?? '')?.[1];
  return pid === undefined ? undefined : Number(pid);
}

/** minicom and ser2net announce themselves in a file instead. */
function lockFileHolder(path: string): number | undefined {
  const pid = Number.parseInt(textIn(`/var/lock/LCK..${basename(realpathSync(path))}`) ?? '', 10);
  return isRunning(pid) ? pid : undefined;
}

/**
 * Throws the remedy if the port is missing, busy, forbidden or no terminal. Returns a descriptor to close after the
 * real opening, because closing it first would drop DTR and RTS.
 */
export function claimPort(path: string): number {
  const flags = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;
  let descriptor: number;
  try {
    const pid = flockHolder(path) ?? lockFileHolder(path);
    if (pid !== undefined) throw busyPort(path, `${textIn(`/proc/${pid}/comm`) ?? 'a program'} (process ${pid})`);
    descriptor = openSync(path, flags);
  } catch (error) {
    throw portError(path, error);
  }
  try {
    if (!isatty(descriptor)) throw new LinkError(`${path} is not a serial port. "cxone ports" lists those there are.`);
    if (process.platform === 'darwin') closeSync(openSync(path, flags | O_EXLOCK));
    return descriptor;
  } catch (error) {
    closeSync(descriptor);
    throw portError(path, error);
  }
}
