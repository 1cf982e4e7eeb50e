import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparable } from '../../../app/learn/answers.ts';
import { parseLesson, readLesson } from '../../../app/learn/lesson-file.ts';
import { BUILT_IN_CATALOG as catalog } from '../../../protocol/catalog/catalog.ts';
import { InputError } from '../../../protocol/errors.ts';
import { ROOT, scratchFolder } from '../../support/program.ts';

const TEXT = readFileSync(join(ROOT, 'test/fixtures/lesson-v1.json'), 'utf8');

test.each([
  ['a BOM and CRLF', Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['Windows-1252', Buffer.from(TEXT, 'latin1')],
  ['curly quotes', Buffer.from(TEXT.replace('"title": "Our badges"', '“title”: “Our badges”'))],
  ['a trailing comma and blank lines', Buffer.from(`\n\n${TEXT.replace('"right": true', '"right": true,')}\n\n`)],
  ['capitals in its keys', Buffer.from(TEXT.replace('"checks"', '"Checks"').replace('"label"', '"LABEL"'))],
  ['capitals in its lines', Buffer.from(TEXT.replace('"return-card"', '"Return-Card"').replace('utf8-', 'UTF8-'))],
])('a lesson saved with %s reads like a clean one', (_, bytes) => {
  const file = join(scratchFolder(), 'ours.json');
  writeFileSync(file, bytes);
  expect(readLesson(file, catalog)).toEqual(parseLesson(TEXT, file, catalog));
});

test.each([
  ['"cxone-lesson"', '"cxone-catalog"', /:3:\d+: format: This is no lesson/],
  ['"version": 1', '"version": 2', /:4:\d+: version: It is of version 2.*Update/],
  ['"mystery": false,', '"mystery": false', /:7:\d+: This is not valid JSON/],
  ['"CX0000803"', '"old.json"', /:7:\d+: printer: There is no file "old.json"/],
  ['"enable; until', '"enabel; until', /:8:\d+: setup\[0\]: .*Did you mean "enable"/],
  ['"title": "A badge"', '"title": "Welcome"', /:13:\d+: .*An earlier step has this title/],
  ['"goal": "Print 42 at x 10, y 300.",', '', /:12:\d+: .*needs a "goal"/],
  ['"draft": "x 10; y 300"', '"open": "gone.cxrec"', /:16:\d+: .*no file "gone.cxrec"/],
  ['"printed": "x 10; y 300; text \\"42\\""', '"printed": "x 10"', /:17:\d+: .*puts nothing on the card/],
  ['"printed": "x 10', '"mark": true, "printed": "x 10', /:17:\d+: .*exactly one of/],
  ['"sent": "return-card"', '"sent": "enable; print"', /:19:\d+: .*must be one command/],
  ['"utf8-in-text"', '"utf8-in-txt"', /:20:\d+: .*Did you mean "utf8-in-text"/],
  ['"hints"', '"hint"', /:22:\d+: .*A step has no such field. Did you mean "hints"/],
  ['"solution": "x 10;', '"solution": "x 100;', /:23:\d+: steps\[1\].solution\[0\]: /],
  ['.value < 200', '.valeu < 200', /:33:\d+: .*Did you mean "value"/],
  ['"150":', '"0160":', /:37:\d+: .*the right answer too/],
  [', "right": true', '', /:42:\d+: .*one has "right": true/],
])('%s changed to %s is refused with its line and its cause', (from, to, message) => {
  expect(TEXT).toContain(from);
  expect(() => parseLesson(TEXT.replace(from, to), 'ours.json', catalog)).toThrow(
    new RegExp(`^ours.json${message.source}`),
  );
});

test('a fault in a profile names both files', () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'old.json'), '{\n"firmware": "X"}');
  const text = TEXT.replace('CX0000803', 'old.json');
  expect(() => parseLesson(text, join(folder, 'ours.json'), catalog)).toThrow(/ours.json:7:.*old.json:2:.*nine/);
});

test('a lesson with any value in any place is read, or refused with a line', () => {
  const values = [...TEXT.matchAll(/(?<=: |\[)("(?:[^"\\]|\\.)*"|true|false|\d+|\[\])/g)];
  fc.assert(
    fc.property(fc.constantFrom(...values), fc.jsonValue({ maxDepth: 2 }), ({ index, 0: old }, value) => {
      try {
        parseLesson(TEXT.slice(0, index) + JSON.stringify(value) + TEXT.slice(index + old.length), 'a.json', catalog);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).toMatch(/^a.json:\d+:\d+: /);
      }
    }),
  );
});

test.each([
  ['0D', '0x0d', true],
  ['00932', '932', true],
  ['x and y', '"Y, X"', true],
  ['0', '00', true],
  ['160', '16', false],
  ['-5', '5', false],
  ['1.5', '5.1', false],
  ['graphic', 'graphic-grey', false],
  ['graphic', 'graphic or print', false],
  ['+', '-', false],
])('the answers %s and %s are alike: %s', (a, b, isAlike) => {
  expect(comparable(a) === comparable(b)).toBe(isAlike);
});
