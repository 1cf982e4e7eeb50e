import fc from 'fast-check';
import { concatBytes, fromLatin1 } from '../../protocol/bytes.ts';
import type { TrafficEvent } from '../../protocol/events.ts';
import { catalog } from './dialogue.ts';

const text = (...choices: string[]) => fc.constantFrom(...choices).map(fromLatin1);
const digits = fc.stringMatching(/^[+-]?[0-9]{0,11}\r?$/).map(fromLatin1);
const noise = fc.uint8Array({ minLength: 1, maxLength: 6 });
const command = fc.tuple(text(...catalog.commands.map(({ opcode }) => opcode || 'text')), digits).map(concatBytes);

/** Commands with right and wrong parameters, among noise. */
export const hostStream = fc.array(fc.oneof(command, command, noise), { maxLength: 30 }).map(concatBytes);

const query = text('\x1a', '\x1a', '\x1ba', '\x1bMm00', '\x1b%p', '\x1b$Mr12', '\x1bQ', '\x1b#', '\x1b7PRINTER');
const reply = text('\x04', '\r', '\n', '\r\n', '\xff', 'CX0000804\r', '+00150', '400700', '999', '003', '12', 'CX0');

const event = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({ type: fc.constant('tx'), bytes: fc.oneof(query, query, query, command, noise) }),
  },
  { weight: 8, arbitrary: fc.record({ type: fc.constant('rx'), bytes: fc.oneof(reply, reply, reply, noise) }) },
  fc.constantFrom(
    { type: 'timeout' },
    { type: 'mark', text: 'here' },
    { type: 'handshake', held: true },
    { type: 'handshake', held: false },
    { type: 'gap', reason: 'cut' },
    { type: 'gap', direction: 'tx', reason: 'cut' },
    { type: 'gap', direction: 'rx', reason: 'cut' },
    { type: 'link', state: 'lost' },
  ),
);

/** A disorderly host and a disorderly printer. */
export const wildTraffic = fc
  .array(fc.tuple(fc.constantFrom(0, 0, 1, 1, 20, 60, 120, 2100), event), { maxLength: 40, size: 'max' })
  .map((steps) => {
    let t = 0;
    return steps.map(([ms, one]) => {
      t += ms * 1000;
      return { t, ...one } as TrafficEvent;
    });
  });
