import { printableLines } from '../../protocol/text/printable.ts';
import type { Paragraph } from '../workbench/page.ts';

/** One line a paragraph: whatever shows it knows its own width best. */
export function plainText(paragraphs: readonly Paragraph[]): string {
  const widest = Math.max(0, ...paragraphs.map((one) => (one.kind === 'term' ? one.term.length : 0)));
  const lines = paragraphs.map((one) => (one.kind === 'term' ? `${one.term.padEnd(widest)}  ${one.text}` : one.text));
  return lines.map((line) => `${printableLines(line)}\n`).join('');
}
