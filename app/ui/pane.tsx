import { Box, Text } from 'ink';
import type { ReactElement } from 'react';
import { clipped, type Line, lineWidth, padded, paint } from './line.ts';
import type { Style, Theme } from './theme.ts';
import type { PaneContent, Room } from './view.ts';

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

export function Lines({ lines, width, theme }: { lines: readonly Line[]; width: number; theme: Theme }): ReactElement {
  return (
    <Box flexDirection="column" flexShrink={0} width={width} height={lines.length}>
      {lines.map((line, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a row of the screen is known by its place
        <Text key={at}>{paint(padded(line, width), theme)}</Text>
      ))}
    </Box>
  );
}

interface PaneProps extends Room {
  readonly content: PaneContent;
  readonly theme: Theme;
  readonly isFocused?: boolean;
}

export function Pane({ content, theme, isFocused, width, height }: PaneProps): ReactElement {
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
  return <Lines lines={lines} width={width} theme={theme} />;
}
