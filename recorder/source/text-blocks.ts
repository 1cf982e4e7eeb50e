// A source as text, however it was saved, in blocks of whole lines.
import { CR, LF } from '../../protocol/bytes.ts';
import { InputError } from '../../protocol/errors.ts';
import { detectEncoding, unreadEncoding } from '../../protocol/text/decode-text.ts';
import { LONGEST_LINE, MIB } from './limits.ts';
import { type Source, skipping } from './source.ts';

async function* fromUtf16(chunks: AsyncIterable<Buffer>, encoding: string): AsyncIterable<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

function singleByteChunks(source: Source, from: number): AsyncIterable<Buffer> {
  const { name, bomLength } = detectEncoding(source.head);
  if (name === 'utf-32') throw unreadEncoding(source.name);
  return name === 'utf-8' ? source.chunks(bomLength + from) : skipping(fromUtf16(source.chunks(), name), from);
}

/**
 * Each block ends in LF, except perhaps the last. UTF-16 has become UTF-8, and `from` counts bytes of these blocks.
 * `nextLine` tells which line the reader has reached, for the message about one that is too long.
 */
export async function* textBlocks(source: Source, nextLine: () => number, from = 0): AsyncIterable<Buffer> {
  const endsLinesInCr = !source.head.includes(LF) && source.head.includes(CR);
  let unfinished: Buffer[] = [];
  let unfinishedLength = 0;
  for await (const saved of singleByteChunks(source, from)) {
    const chunk = endsLinesInCr ? Buffer.from(saved.map((byte) => (byte === CR ? LF : byte))) : saved;
    const end = chunk.lastIndexOf(LF) + 1;
    if (end > 0) {
      const block = Buffer.concat([...unfinished, chunk.subarray(0, end)]);
      [unfinished, unfinishedLength] = [[], 0];
      yield block;
    }
    unfinished.push(chunk.subarray(end));
    unfinishedLength += chunk.length - end;
    if (unfinishedLength > LONGEST_LINE) {
      const place = { file: source.name, line: nextLine() };
      throw new InputError(`This line is longer than the limit of ${LONGEST_LINE / MIB} MiB.`, place);
    }
  }
  if (unfinishedLength > 0) yield Buffer.concat(unfinished);
}
