import fc from 'fast-check';
import { expect, it } from 'vitest';
import { concatBytes, toHex } from '../../protocol/bytes.ts';
import { readPngHeader } from '../../protocol/card/png-header.ts';
import { readPng } from '../../protocol/card/read-png.ts';
import { Conversation } from '../../protocol/conversation/conversation.ts';
import { describeCommand, describeReply } from '../../protocol/conversation/describe.ts';
import type { Exchange } from '../../protocol/conversation/exchange.ts';
import { escapeData, TelnetReader } from '../../protocol/transports/network/telnet.ts';
import { makePng, plainPng } from '../protocol/card/make-png.ts';
import { hostStream } from '../support/arbitrary-traffic.ts';
import { BOTH_SIDES, HOST_BYTES } from '../support/captures.ts';
import { catalog } from '../support/dialogue.ts';
import { damaged, PATIENCE, unlessRefused } from './mutate.ts';

it('a damaged PNG is read at the size that its header gives, or refused', PATIENCE, async () => {
  const interlaced = makePng({
    width: 9,
    height: 5,
    colourType: 6,
    interlaced: true,
    samples: (x, y) => [x, y, 0, 255],
  });
  await fc.assert(
    fc.asyncProperty(damaged(plainPng(8, 8), interlaced), async (bytes) => {
      const header = await unlessRefused(() => readPngHeader(bytes));
      const picture = await unlessRefused(() => readPng(bytes));
      if (picture) expect(picture.greys.length).toBe(header && header.width * header.height);
    }),
  );
});

function readTelnet(pieces: Uint8Array[]) {
  const commands: unknown[] = [];
  const reader = new TelnetReader({
    negotiation: (...words) => commands.push(words),
    subnegotiation: (bytes) => commands.push([...bytes]),
  });
  return { data: toHex(concatBytes(pieces.map((piece) => reader.push(piece)))), commands };
}

it('telnet reads the same whole and byte by byte, and escaped data as itself', PATIENCE, () => {
  fc.assert(
    fc.property(damaged(Buffer.from('fffb2cfffd0041ffff42fffa2c650000ffff80fff043fff1', 'hex')), (bytes) => {
      expect(readTelnet([...bytes].map((byte) => Uint8Array.of(byte)))).toEqual(readTelnet([bytes]));
      expect(readTelnet([escapeData(bytes)])).toEqual({ data: toHex(bytes), commands: [] });
    }),
  );
});

it('every byte of damaged commands and replies is in one exchange, which can be described', PATIENCE, () => {
  fc.assert(
    fc.property(fc.oneof(damaged(HOST_BYTES), hostStream), damaged(Buffer.from(BOTH_SIDES.rx, 'hex')), (tx, rx) => {
      const exchanges: Exchange[] = [];
      const conversation = new Conversation(
        catalog,
        {},
        { entry: (entry) => entry.type === 'exchange' && exchanges.push(entry) },
      );
      conversation.push({ t: 0, type: 'tx', bytes: new Uint8Array(tx) });
      conversation.push({ t: 1, type: 'rx', bytes: new Uint8Array(rx) });
      conversation.finish();
      expect(exchanges.map((exchange) => toHex(exchange.tx)).join('')).toBe(toHex(tx));
      expect(exchanges.reduce((sum, exchange) => sum + exchange.rx.length, 0)).toBe(rx.length);
      expect(exchanges.map((exchange) => describeCommand(exchange) + describeReply(exchange)).join('')).not.toMatch(
        /\p{Cc}/u,
      );
    }),
  );
});
