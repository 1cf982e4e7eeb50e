const CURLY_QUOTES = '“”„‟«»';
const ODD_SPACE = /[\u00a0\u2002-\u200b\u202f\ufeff]/;
const AFTER_STRING = /\s{0,80}(?:[:\]}]|,\s{0,80}(?:[-\d"“”„‟«»[\]{}/]|true|false|null|$)|\/[/*]|$)/y;

function endsString(text: string, at: number): boolean {
  AFTER_STRING.lastIndex = at + 1;
  return AFTER_STRING.test(text);
}

function commentEnd(text: string, at: number): number {
  const end = text.indexOf(text[at + 1] === '/' ? '\n' : '*/', at + 2);
  return end < 0 ? text.length : end;
}

/**
 * Undoes what a word processor does to JSON: curly quotes around strings, and no-break spaces between values.
 * Text within strings stays as it is, and every character keeps its place.
 */
export function straightenJson(text: string): string {
  if (!/[\u00a0-\uffff]/.test(text)) return text;
  let straight = '';
  let copied = 0;
  let inString = false;
  const replace = (at: number, character: string): void => {
    straight += text.slice(copied, at) + character;
    copied = at + 1;
  };
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '"') {
      inString = !inString;
    } else if (inString && character === '\\') {
      at++;
      if (at < text.length && CURLY_QUOTES.includes(text.charAt(at))) replace(at, '"');
    } else if (CURLY_QUOTES.includes(character) && (!inString || endsString(text, at))) {
      replace(at, '"');
      inString = !inString;
    } else if (!inString && ODD_SPACE.test(character)) {
      replace(at, ' ');
    } else if (!inString && (text.startsWith('//', at) || text.startsWith('/*', at))) {
      at = commentEnd(text, at) + (text[at + 1] === '*' ? 1 : 0);
    }
  }
  return straight + text.slice(copied);
}
