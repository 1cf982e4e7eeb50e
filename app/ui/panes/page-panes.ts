// The panes that show prose: help, an exchange's detail, a companion's panel.
import type { Panel } from '../../workbench/companion.ts';
import type { Paragraph, Scroll } from '../../workbench/page.ts';
import { detailOf } from '../../workbench/reading/detail.ts';
import { type Line, type Span, widthOf } from '../line.ts';
import { typeset } from '../paragraphs.ts';
import type { Style } from '../theme.ts';
import type { PaneContent, Room, View } from '../view.ts';
import { diffPane } from './diff-pane.ts';

/** The blanks around a title and a note, and the rule between them. */
const TITLE_MARGINS = 5;
/** A blank line below the lead must not cost the traffic much. */
const ROWS_TO_SPARE = 4;
const LABEL = /^[A-Z][a-z]+:(?= )/;

function scrolled(
  title: string,
  paragraphs: readonly Paragraph[],
  scroll: Scroll,
  { width, height }: Room,
): PaneContent {
  const { lines, selected } = typeset(paragraphs, width);
  scroll.fit(lines.length, height, selected);
  const end = Math.min(lines.length, scroll.top + height);
  const note: Line = lines.length > height ? [[`${scroll.top + 1}-${end} of ${lines.length}`, 'faint']] : [];
  return { title, note, lines: lines.slice(scroll.top, end) };
}

export function detailPane({ workbench: { reader, browser } }: View, room: Room): PaneContent {
  const content = scrolled('Detail', detailOf(reader), browser.detailScroll, room);
  const scrolls = browser.showsDetail && content.note?.length;
  return { ...content, footnote: scrolls ? [['PgUp/PgDn scroll · Esc closes', 'faint']] : [] };
}

export function overlayPane({ workbench: { overlay } }: View, room: Room): PaneContent {
  if (!overlay) return { title: '', lines: [] };
  if (overlay.kind === 'diff') return diffPane(overlay, room);
  return scrolled(overlay.page.title, overlay.page.paragraphs, overlay.scroll, room);
}

/** It takes as many lines as it needs, up to `height`. */
export function companionPane(
  { title, shortTitle = title, lead = [], paragraphs, note = '', cutNote = '', footnote }: Panel,
  { theme }: View,
  { width, height }: Room,
): PaneContent {
  const [start] = theme.styles.sent;
  const spansOf = (text: string, style: Style | undefined): Line => {
    const [label = ''] = LABEL.exec(text) ?? [];
    const parts = text.slice(label.length).split(/`([^`]*)`/);
    return [
      [label, style ?? 'strong'],
      ...parts.map((part, at): Span => (at % 2 === 0 ? [part, style] : [start ? part : `\`${part}\``, 'sent'])),
    ];
  };
  const [above, below] = [typeset(lead, width, spansOf).lines, typeset(paragraphs, width, spansOf).lines];
  const isSpaced = above.length > 0 && above.length + below.length + ROWS_TO_SPARE <= height;
  const lines = [...above, ...(isSpaced ? [[]] : []), ...below];
  const cut: Line[] = lines.length > height && height > 1 ? [[[`… ${cutNote}`, 'faint']]] : [];
  return {
    title: widthOf(title + note) + TITLE_MARGINS <= width ? title : shortTitle,
    note: note ? [[note, 'faint']] : [],
    footnote: footnote ? [[footnote, 'faint']] : [],
    lines: [...cut, ...lines.slice(cut.length - height)],
  };
}
