// A pty that has gone never returns, and the next terminal that anybody opens gets its name. Reconnecting to that name
// would take over a stranger's terminal. Only a link that was made anew shows that a new pty is meant for us.
import { lstatSync } from 'node:fs';
import { resolved } from '../sysfs.ts';

export const PTY_NAME = /^\/dev\/(pts\/|ttys)\d+$/;

/** Changes when the link is made anew, and never for a pty's own name. Undefined if the path leads to no pty. */
export function ptyStamp(path: string): string | undefined {
  if (!PTY_NAME.test(resolved(path) ?? '')) return undefined;
  const stats = lstatSync(path, { throwIfNoEntry: false });
  return stats?.isSymbolicLink() ? `${stats.ino} ${stats.ctimeMs}` : path;
}
