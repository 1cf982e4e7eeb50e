import { createGunzip } from 'node:zlib';
import { codeOf, InputError, messageOf } from '../../protocol/errors.ts';
import { MIB, UNPACKED_ALLOWANCE, UNPACKED_RATIO } from './limits.ts';
import type { Source } from './source.ts';

/** Deflate expands about a thousandfold at most, so this bounds what one write can give. */
const PIECE = 4096;

/** All that came before a cut or before damage is given first. A stream's iterator would drop some of it. */
export async function* gunzip(
  packed: AsyncIterable<Buffer>,
  { name, warn }: Pick<Source, 'name' | 'warn'>,
  packedSize: () => number,
): AsyncIterable<Buffer> {
  const stream = createGunzip({ chunkSize: 64 * 1024 });
  const ready: Buffer[] = [];
  let unpacked = 0;
  let fault: unknown;
  let ended = false;
  let wake = (): void => {};
  stream.on('data', (chunk: Buffer) => {
    ready.push(chunk);
    unpacked += chunk.length;
  });
  stream.on('error', (error) => {
    fault = error;
  });
  stream.on('close', () => {
    ended = true;
    wake();
  });
  const until = (start: (done: () => void) => void): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (ended) resolve();
      else start(() => resolve());
    });
  try {
    for await (const chunk of packed) {
      for (let at = 0; at < chunk.length && !ended; at += PIECE) {
        await until((done) => stream.write(chunk.subarray(at, at + PIECE), done));
        if (unpacked > Math.max(UNPACKED_ALLOWANCE, UNPACKED_RATIO * packedSize())) {
          throw new InputError(
            `It unpacks to more than the limit: ${UNPACKED_ALLOWANCE / MIB} MiB, or ${UNPACKED_RATIO} times its own ` +
              'size if that is more. If it is sound, unpack it with gunzip first.',
            { file: name },
          );
        }
        yield* ready.splice(0);
      }
      if (ended) break;
    }
    await until(() => stream.end());
    yield* ready.splice(0);
  } finally {
    stream.destroy();
  }
  if (codeOf(fault) === 'Z_BUF_ERROR') warn('The gzip data is cut off. All that came before the cut was read.');
  else if (fault) throw new InputError(`The gzip data is damaged: ${messageOf(fault)}.`, { file: name });
}
