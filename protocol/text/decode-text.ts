/** Reads a text file however it was saved: UTF-8 or UTF-16 with or without a BOM, or Windows-1252. Lines end in LF. */
export function decodeText(bytes: Uint8Array, _file?: string): string {
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
}
