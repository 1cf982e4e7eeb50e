import type { Cursor } from './cursor.ts';
import type { Action, LanguageContext } from './statement.ts';

export function parseImageStep(cursor: Cursor, _context: LanguageContext): Action {
  throw cursor.line.error(cursor.span, 'Pictures are not supported yet.');
}
