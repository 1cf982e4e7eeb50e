import { eventToJsonLine, eventToJsonPieces } from '../format/event-json.ts';
import { headerToJsonLine } from '../format/header-json.ts';
import type { Recording } from '../recording.ts';

const PIECE_LENGTH = 32_768;

/** The text of a .cxrec file, in pieces. */
export async function* cxrecOf(recording: Recording): AsyncIterable<string> {
  yield `${headerToJsonLine(recording.header)}\n`;
  for await (const events of recording.batches()) {
    let text = '';
    for (const event of events) {
      const isLong = 'bytes' in event && event.bytes.length > PIECE_LENGTH;
      if (!isLong) text += `${eventToJsonLine(event)}\n`;
      if (!isLong && text.length < PIECE_LENGTH) continue;
      yield text;
      text = '';
      if (isLong) yield* eventToJsonPieces(event, PIECE_LENGTH);
    }
    yield text;
  }
}
