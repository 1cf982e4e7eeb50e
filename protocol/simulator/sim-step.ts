import type { Cursor } from '../language/cursor.ts';
import type { Action, LanguageContext } from '../language/statement.ts';

export function parseSimStep(cursor: Cursor, _context: LanguageContext): Action {
  const { from, to } = cursor.rest();
  return { kind: 'sim', line: `sim ${cursor.line.text.slice(from, to)}` };
}
