// Node cannot ask a socket how much the peer has not yet taken. Linux tells it in /proc.
import { fstatSync, readFileSync } from 'node:fs';

/** The bytes that the peer has not acknowledged, or 0 where that cannot be learnt. */
export function unacknowledgedBytes(descriptor: number, isIpv6: boolean): number {
  if (process.platform !== 'linux') return 0;
  try {
    const table = readFileSync(`/proc/self/net/${isIpv6 ? 'tcp6' : 'tcp'}`, 'latin1');
    const row = new RegExp(`^ *(?:\\S+ +){4}([\\dA-F]+):\\S+ +(?:\\S+ +){4}${fstatSync(descriptor).ino} `, 'm');
    return Number.parseInt(row.exec(table)?.[1] ?? '0', 16);
  } catch {
    return 0;
  }
}
