import { eventToJsonLine } from '../format/event-json.ts';
import { headerToJsonLine } from '../format/header-json.ts';
import type { Recording } from '../recording.ts';

/** The text of a .cxrec file, in pieces. */
export async function* cxrecOf(recording: Recording): AsyncIterable<string> {
  yield `${headerToJsonLine(recording.header)}\n`;
  for await (const events of recording.batches()) {
    let text = '';
    for (const event of events) {
      text += `${eventToJsonLine(event)}\n`;
      if (text.length < 65_536) continue;
      yield text;
      text = '';
    }
    yield text;
  }
}
