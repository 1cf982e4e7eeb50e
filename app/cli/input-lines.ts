import { concatBytes, LF } from '../../protocol/bytes.ts';
import { Interrupted } from '../../protocol/errors.ts';
import type { Link } from '../../protocol/link/link.ts';
import { decodeText } from '../../protocol/text/decode-text.ts';
import { STANDARD_INPUT } from '../files/load-script.ts';
import { LARGEST_FILE, tooLarge } from '../files/read-file.ts';

function linesOf(pieces: readonly Uint8Array[]): string[] {
  const text = decodeText(concatBytes(pieces), STANDARD_INPUT);
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

/** Standard input's lines as they come. It stops waiting for them when the link is lost or `signal` aborts. */
export async function* inputLines(link: Link | undefined, signal: AbortSignal): AsyncIterable<string> {
  const interrupt = (): void => void process.stdin.destroy(new Interrupted());
  const stopListening = link?.listen({ changed: () => link.loss && process.stdin.destroy(link.loss) });
  signal.addEventListener('abort', interrupt);
  if (signal.aborted) interrupt();
  let pieces: Uint8Array[] = [];
  let length = 0;
  // UTF-16 cannot be cut at the byte LF. It comes from a file, not from typing, so it is read whole.
  let isUtf16: boolean | undefined;
  try {
    for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
      isUtf16 ??= chunk.includes(0) || (chunk[0] as number) >= 0xfe;
      const end = isUtf16 ? 0 : chunk.lastIndexOf(LF) + 1;
      if (end > 0) {
        yield* linesOf([...pieces, chunk.subarray(0, end)]);
        [pieces, length] = [[], 0];
      }
      pieces.push(chunk.subarray(end));
      length += chunk.length - end;
      if (length > LARGEST_FILE) throw tooLarge(STANDARD_INPUT, LARGEST_FILE);
    }
    yield* linesOf(pieces);
  } finally {
    signal.removeEventListener('abort', interrupt);
    stopListening?.();
  }
}
