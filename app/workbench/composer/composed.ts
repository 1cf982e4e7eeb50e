import { parseScript } from '../../../protocol/language/parser.ts';
import type { LanguageContext, Statement } from '../../../protocol/language/statement.ts';

/** The composer holds one line, or a pasted block, which is parsed whole like a script. Its places name no file. */
export function parseComposed(text: string, context: LanguageContext): Statement[] {
  return parseScript(text, '', context);
}
