import type { Source } from '../../source/source.ts';
import type { Capture } from '../capture.ts';
import type { Timeline } from '../timeline.ts';

/** A capture that is nothing but bytes. */
export function hostSideAlone(importedFrom: string, read: Capture['read']): Capture {
  return {
    header: { importedFrom, target: 'unknown', hostOnly: true },
    withoutTimes:
      `This is ${importedFrom}, which has no times and no direction. All of it is read as the host's side. ` +
      'To capture replies and times too, use "cxone proxy --record" or "socat -x".',
    read,
  };
}

export function importRaw(source: Source): Capture {
  return hostSideAlone('a raw spool file', async function* (timeline: Timeline): AsyncIterable<void> {
    for await (const chunk of source.chunks()) {
      timeline.add({ t: Number.NaN, type: 'tx', bytes: new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length) });
      yield;
    }
  });
}
