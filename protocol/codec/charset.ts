// The printer's characters (p49-50): ASCII, and Latin-1 from C0 up, except that E1 is "ß".

const SHARP_S = 0xe1;

/** Undefined where the printer has no such character. */
export function byteOfCharacter(character: string): number | undefined {
  if (character === 'ß') return SHARP_S;
  const code = character.codePointAt(0) ?? 0;
  const known = (code >= 0x20 && code <= 0x7e) || (code >= 0xc0 && code <= 0xff && code !== SHARP_S);
  return known ? code : undefined;
}

/** Undefined where the byte prints nothing, or nobody knows what. */
export function characterOfByte(byte: number): string | undefined {
  if (byte === SHARP_S) return 'ß';
  return (byte >= 0x20 && byte <= 0x7e) || byte >= 0xc0 ? String.fromCharCode(byte) : undefined;
}
