// The panes that show prose: help, an exchange's detail, a companion's panel.
import type { Panel } from '../../workbench/companion.ts';
import type { Paragraph, Scroll } from '../../workbench/page.ts';
import { detailOf } from '../../workbench/reading/detail.ts';
import type { Line } from '../line.ts';
import { typeset } from '../paragraphs.ts';
import type { Style } from '../theme.ts';
import type { PaneContent, Room, View } from '../view.ts';
import { diffPane } from './diff-pane.ts';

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
  { title, paragraphs, note, footnote }: Panel,
  { theme }: View,
  { width, height }: Room,
): PaneContent {
  const [start] = theme.styles.sent;
  const spansOf = (text: string, style: Style | undefined): Line =>
    text.split(/`([^`]*)`/).map((part, at) => (at % 2 === 0 ? [part, style] : [start ? part : `\`${part}\``, 'sent']));
  return {
    title,
    note: note ? [[note, 'faint']] : [],
    footnote: footnote ? [[footnote, 'faint']] : [],
    lines: typeset(paragraphs, width, spansOf).lines.slice(-height),
  };
}
