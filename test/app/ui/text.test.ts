import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { Keyboard } from '../../../app/ui/keyboard.ts';
import { padded, paint, wrapped } from '../../../app/ui/line.ts';
import { themeOf } from '../../../app/ui/theme.ts';

const text = fc.string({ unit: fc.constantFrom(...'ab  ß漢😀\x1b\x9b\n\t\u202e…─'), maxLength: 80 });
const width = fc.integer({ min: 8, max: 60 });

test('any text fills its width exactly, and holds no control character', () => {
  fc.assert(
    fc.property(text, width, fc.boolean(), (content, columns, ascii) => {
      for (const line of [[[content]], ...wrapped([[content]], columns)]) {
        const painted = paint(padded(line, columns), themeOf({ ascii }, {}))
          .replaceAll('\x1b[2m', '')
          .replaceAll('\x1b[22m', '');
        expect(stringWidth(painted)).toBe(columns);
        expect(painted).not.toMatch(ascii ? /[^ -~]/ : /[\p{Cc}\u202e]/u);
      }
    }),
  );
});

test('wrapping loses nothing but blanks', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^[a-c ]{0,200}$/), width, (content, columns) => {
      const lines = wrapped([[content]], columns).map((line) => line.map(([part]) => part).join(''));
      expect(lines.join('').replaceAll(' ', '')).toBe(content.replaceAll(' ', ''));
      expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(columns);
    }),
  );
});

const KEYS = {
  '\x1b[A': 'Up',
  '\x1bOA': 'Up',
  '\x1b[Z': 'Shift-Tab',
  '\x1b[1;5D': 'Ctrl-Left',
  '\x1b[15~': 'F5',
  '\x1b[6~': 'PgDn',
  '\x1bb': 'Alt-B',
  '\x7f': 'Backspace',
  '\x08': 'Backspace',
  '\x12': 'Ctrl-R',
  ß: 'ß',
  ' ': 'Space',
  '\x1b[200~x 1\rprint\x03\x1b[201~': 'x 1\rprint\x03',
};

test('keys and pastes read the same however the terminal cuts them', () => {
  const sequences = fc.array(fc.constantFrom(...Object.keys(KEYS)));
  fc.assert(
    fc.property(sequences, fc.integer({ min: 1, max: 9 }), (typed, size) => {
      const read: string[] = [];
      const keyboard = new Keyboard((inputs) =>
        read.push(...inputs.map((one) => (one.kind === 'key' ? one.name : one.text))),
      );
      const all = typed.join('');
      for (let at = 0; at < all.length; at += size) keyboard.read(all.slice(at, at + size));
      expect(read).toEqual(typed.map((sequence) => KEYS[sequence]));
    }),
  );
});
