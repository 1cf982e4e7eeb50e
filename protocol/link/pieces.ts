import { LONGEST_RUN } from '../codec/command-reader.ts';
import type { HostDecoder, Token } from '../codec/decoder.ts';
import { replyShapeOf } from '../conversation/conversation.ts';

/** Bytes that go out in one write. */
export interface Piece {
  readonly bytes: Uint8Array;
  /** The one command that it holds or completes, if the link must wait before or after it. */
  readonly token?: Token;
}

function needsCare(token: Token): boolean {
  const { spec } = token;
  if (!spec) return token.command === 'unknown' && replyShapeOf(token) !== undefined;
  return spec.reply !== undefined || spec.stores === true || spec.gateway !== undefined || spec.name === 'reset';
}

/** Cuts bytes where the link must wait. A piece is empty if the bytes end a command that was already sent. */
export function cutIntoPieces(bytes: Uint8Array, decoder: Pick<HostDecoder, 'fork' | 'unfinishedLength'>): Piece[] {
  const pieces: Piece[] = [];
  let cutAt = 0;
  let tokenFrom = -decoder.unfinishedLength;
  const cut = (at: number, token?: Token): void => {
    const to = Math.max(cutAt, at);
    if (to === cutAt && !token) return;
    pieces.push({ bytes: to - cutAt === bytes.length ? bytes : bytes.subarray(cutAt, to), token });
    cutAt = to;
  };
  const fork = decoder.fork((token) => {
    const tokenTo = tokenFrom + token.bytes.length;
    if (needsCare(token)) {
      cut(tokenFrom);
      cut(tokenTo, token);
    } else if (tokenTo - cutAt >= LONGEST_RUN) {
      cut(tokenTo);
    }
    tokenFrom = tokenTo;
  });
  fork.push(bytes);
  if (fork.unfinished === 'unknown') fork.flush();
  cut(bytes.length);
  return pieces;
}
