import { isLineEnd } from '../conversation/conversation.ts';
import type { Exchange } from '../conversation/exchange.ts';

/**
 * Line ends print nothing and are no command (p49), but the decoder keeps the text behind them in their run. Undefined
 * for any other exchange.
 */
export function textBehindLineEnds({ command, spec, args, tx, t, sentAt }: Exchange): Uint8Array | undefined {
  if (command !== 'unknown' || !isLineEnd({ command, spec, args, bytes: tx, firstAt: t, lastAt: sentAt }))
    return undefined;
  return tx.filter((byte) => byte >= 0x20);
}
