import { Box } from 'ink';
import type { ReactElement } from 'react';
import { clipped, type Line, lineWidth, padded, paint } from './line.ts';
import type { Style } from './theme.ts';
import type { PaneContent, Room, View } from './view.ts';

/** The pane that has the keys has the heavier border, so that colour is not needed to find it. */
const BORDERS = {
  plain: { top: '╭╮', bottom: '╰╯', across: '─', side: '│' },
  focused: { top: '┏┓', bottom: '┗┛', across: '━', side: '┃' },
} as const;

/** A pane of this size has a border, and a blank column at each side. */
export function roomIn({ width, height }: Room): Room {
  return { width: width - 4, height: height - 2 };
}

function rule(corners: string, across: string, style: Style, width: number, left: Line, right: Line): Line {
  const label = (line: Line, room: number): Line =>
    line.length > 0 && room > 4 ? [[' '], ...clipped(line, room - 2), [' ']] : [];
  const start = label(left, width - 4);
  const end = label(right, width - 5 - lineWidth(start));
  const between = across.repeat(Math.max(0, width - 4 - lineWidth(start) - lineWidth(end)));
  return [[corners.charAt(0) + across, style], ...start, [between, style], ...end, [across + corners.charAt(1), style]];
}

export function Lines({ lines, width, view }: { lines: readonly Line[]; width: number; view: View }): ReactElement {
  const rows = lines.map((line) => paint(padded(line, width), view.theme));
  return (
    <Box
      flexShrink={0}
      width={width}
      height={rows.length}
      ref={(box) => (box ? view.canvas.fill(box, rows) : undefined)}
    />
  );
}

interface PaneProps extends Room {
  readonly content: PaneContent;
  readonly view: View;
  readonly isFocused?: boolean;
}

export function Pane({ content, view, isFocused, width, height }: PaneProps): ReactElement {
  const { top, bottom, across, side } = BORDERS[isFocused ? 'focused' : 'plain'];
  const style = isFocused ? 'accent' : 'faint';
  const room = roomIn({ width, height });
  const body = Array.from(
    { length: room.height },
    (_, at): Line => [[side, style], [' '], ...padded(content.lines[at] ?? [], room.width), [' '], [side, style]],
  );
  const lines = [
    rule(top, across, style, width, [[content.title, isFocused ? 'accent' : 'strong']], content.note ?? []),
    ...body,
    rule(bottom, across, style, width, content.footnote ?? [], []),
  ];
  return <Lines lines={lines} width={width} view={view} />;
}
