import { concatBytes } from '../../protocol/bytes.ts';
import type { Recording } from '../recording.ts';

/** All that the host sent, as a spool file holds it. */
export async function* hostBytesOf(recording: Recording): AsyncIterable<Uint8Array> {
  for await (const events of recording.batches()) {
    yield concatBytes(events.flatMap((event) => (event.type === 'tx' ? [event.bytes] : [])));
  }
}
