import type { Paragraph } from '../workbench/page.ts';
import { type Line, widthOf, wrapped } from './line.ts';
import type { Style } from './theme.ts';

export interface Typeset {
  readonly lines: Line[];
  /** The line of the selected term, if there is one. */
  selected?: number;
}

/** How wide the terms are in the table that this paragraph belongs to. A longer one gets a line to itself. */
function termWidthAt(paragraphs: readonly Paragraph[], index: number, limit: number): number {
  let widest = 0;
  for (const step of [1, -1]) {
    for (let at = index, one = paragraphs[at]; one?.kind === 'term'; at += step, one = paragraphs[at]) {
      if (one.text !== '' && widthOf(one.term) <= limit) widest = Math.max(widest, widthOf(one.term));
    }
  }
  return widest;
}

type SpansOf = (text: string, style: Style | undefined) => Line;

const asItIs: SpansOf = (text, style) => [[text, style]];

export function textLines(text: string, style: Style | undefined, width: number, spansOf: SpansOf = asItIs): Line[] {
  return text.split('\n').flatMap((line) => wrapped(spansOf(line, style), width));
}

export function typeset(paragraphs: readonly Paragraph[], width: number, spansOf: SpansOf = asItIs): Typeset {
  const result: Typeset = { lines: [] };
  const { lines } = result;
  paragraphs.forEach((paragraph, at) => {
    if (paragraph.kind === 'heading') {
      lines.push(...(at > 0 ? [[]] : []), ...textLines(paragraph.text, 'strong', width));
    } else if (paragraph.kind === 'text') {
      lines.push(...textLines(paragraph.text, paragraph.tone === 'info' ? undefined : paragraph.tone, width, spansOf));
    } else {
      const { term, text, isSelected } = paragraph;
      const indent = termWidthAt(paragraphs, at, width * 0.42) + 2;
      const label: Line = isSelected
        ? [
            [term, 'marked'],
            ['‹', 'accent'],
          ]
        : [[term, 'sent'], [' ']];
      const body = text === '' ? [] : textLines(text, isSelected ? 'strong' : undefined, width - indent, spansOf);
      const gap = indent - widthOf(term) - 1;
      if (isSelected) result.selected = lines.length;
      lines.push(gap < 1 ? label : [...label, [' '.repeat(gap)], ...(body.shift() ?? [])]);
      lines.push(...body.map((line): Line => [[' '.repeat(indent)], ...line]));
    }
  });
  return result;
}
