// Shares the terminal out among the panes.
import { Box } from 'ink';
import type { ReactElement } from 'react';
import type { PaneName } from '../workbench/reading/browser.ts';
import { alarmLines, footerLine, headerLine } from './bars.ts';
import { wrapped } from './line.ts';
import { Lines, Pane, roomIn } from './pane.tsx';
import { cardPane } from './panes/card-pane.ts';
import { composerPane } from './panes/composer-pane.ts';
import { decodedPane } from './panes/decoded-pane.ts';
import { MIRROR_LINES, mirrorPane } from './panes/mirror-pane.ts';
import { companionPane, detailPane, overlayPane } from './panes/page-panes.ts';
import { tracePane, WIDEST_TRACE } from './panes/trace-pane.ts';
import type { Size } from './terminal.ts';
import type { PaneContent, Room, View } from './view.ts';

const SMALLEST: Size = { columns: 60, rows: 18 };
/** Two panes, one above the other, with a line each. */
const LEAST_BODY_ROWS = 8;
const LEAST_ROWS_BELOW_PANEL = 5;
const LEAST_PANEL_COLUMNS = 54;
/** From here on, a panel keeps its lead while the user reads traffic. */
const ROOMY_ROWS = 24;
/** Below a panel, fewer rows hold one pane only. */
const LEAST_ROWS_FOR_TWO = 12;
const LEAST_CARD_ROWS = 12;
const LEAST_DETAIL_COLUMNS = 34;

type Slot = PaneName | 'detail' | 'overlay';

const CONTENTS: Readonly<Record<Exclude<Slot, 'composer'>, (view: View, room: Room) => PaneContent>> = {
  decoded: decodedPane,
  trace: tracePane,
  mirror: mirrorPane,
  card: cardPane,
  detail: detailPane,
  overlay: overlayPane,
};

interface Area extends Room {
  readonly view: View;
}

function Filled({ view, slot, width, height }: Area & { slot: keyof typeof CONTENTS }): ReactElement {
  const { focus, showsDetail } = view.workbench.browser;
  const isFocused = slot === 'overlay' || slot === (focus === 'decoded' && showsDetail ? 'detail' : focus);
  const content = CONTENTS[slot](view, roomIn({ width, height }));
  return <Pane content={content} view={view} isFocused={isFocused} width={width} height={height} />;
}

/** Exchanges above bytes. Where there is room, the detail is always there; elsewhere it takes the exchanges' place. */
function Traffic({ view, width, height }: Area): ReactElement {
  const { showsDetail, focus } = view.workbench.browser;
  if (view.workbench.companion && height < LEAST_ROWS_FOR_TWO) {
    const slot = focus === 'trace' ? 'trace' : showsDetail ? 'detail' : 'decoded';
    return <Filled view={view} slot={slot} width={width} height={height} />;
  }
  const hasDetailPane = width >= WIDEST_TRACE + LEAST_DETAIL_COLUMNS && height >= 24;
  const lower = Math.max(3, Math.round(height * (hasDetailPane ? 0.5 : showsDetail ? 0.25 : 0.4)));
  const traceWidth = hasDetailPane ? WIDEST_TRACE : width;
  return (
    <Box flexDirection="column">
      <Filled
        view={view}
        slot={showsDetail && !hasDetailPane ? 'detail' : 'decoded'}
        width={width}
        height={height - lower}
      />
      <Box>
        <Filled view={view} slot="trace" width={traceWidth} height={lower} />
        {hasDetailPane && <Filled view={view} slot="detail" width={width - traceWidth} height={lower} />}
      </Box>
    </Box>
  );
}

function Printer({ view, width, height }: Area): ReactElement {
  const cardHeight = height - MIRROR_LINES - 2;
  if (cardHeight < LEAST_CARD_ROWS) return <Filled view={view} slot="mirror" width={width} height={height} />;
  return (
    <Box flexDirection="column">
      <Filled view={view} slot="mirror" width={width} height={height - cardHeight} />
      <Filled view={view} slot="card" width={width} height={cardHeight} />
    </Box>
  );
}

/** A companion's panel, as high as it needs, above what `below` makes of the rest. */
function WithPanel({ view, width, height, below }: Area & { below(height: number): ReactElement }): ReactElement {
  const { companion, overlay, browser } = view.workbench;
  const panel = companion?.panel;
  const isReading = browser.focus !== 'composer' || browser.zoomed !== undefined || overlay !== undefined;
  const room = roomIn({ width, height: height - (isReading ? LEAST_BODY_ROWS : LEAST_ROWS_BELOW_PANEL) });
  if (!panel || overlay?.kind === 'page' || room.height < 1) return below(height);
  const content = companionPane(isReading && height < ROOMY_ROWS ? { ...panel, lead: [] } : panel, view, room);
  const panelHeight = content.lines.length + 2;
  return (
    <Box flexDirection="column">
      <Pane content={content} view={view} width={width} height={panelHeight} />
      {below(height - panelHeight)}
    </Box>
  );
}

/** A panel stands beside the mirror where it can, so that all status bits stay in view. */
function Body({ view, width, height }: Area): ReactElement {
  const { overlay, browser, companion } = view.workbench;
  const zoomed = browser.zoomed === 'decoded' && browser.showsDetail ? 'detail' : browser.zoomed;
  const alone = overlay ? 'overlay' : zoomed;
  const side = Math.min(36, Math.max(26, Math.round(width * 0.24)));
  const traffic = (rows: number): ReactElement => <Traffic view={view} width={width - side} height={rows} />;
  const panes = (rows: number, left: ReactElement = traffic(rows)): ReactElement =>
    alone && alone !== 'composer' ? (
      <Filled view={view} slot={alone} width={width} height={rows} />
    ) : (
      <Box>
        {left}
        <Printer view={view} width={side} height={rows} />
      </Box>
    );
  if (!companion) return panes(height);
  if (alone || width - side < LEAST_PANEL_COLUMNS)
    return <WithPanel view={view} width={width} height={height} below={panes} />;
  return panes(height, <WithPanel view={view} width={width - side} height={height} below={traffic} />);
}

function TooSmall({ view, size }: { view: View; size: Size }): ReactElement {
  const { link } = view.workbench.sources;
  const recording = link?.status.recordingFailure ?? (link?.recordingPath ? 'Still recording.' : '');
  const text = `Terminal too small: ${size.columns}x${size.rows}, needs ${SMALLEST.columns}x${SMALLEST.rows}. ${recording} Ctrl-C quits.`;
  return <Lines lines={wrapped([[text]], size.columns).slice(0, size.rows)} width={size.columns} view={view} />;
}

function Panes({ view, size }: { view: View; size: Size }): ReactElement {
  const { workbench } = view;
  const { browser, overlay } = workbench;
  const width = size.columns;
  const top = [headerLine(workbench, width), ...alarmLines(workbench, width)];
  const free = size.rows - top.length - 1;
  const isComposerAlone = browser.zoomed === 'composer' && !overlay;
  const composer = composerPane(view, roomIn({ width, height: isComposerAlone ? free : free - LEAST_BODY_ROWS }));
  const composerHeight = isComposerAlone ? free : composer.lines.length + 2;
  const isTyping = browser.focus === 'composer' && !overlay;
  return (
    <Box flexDirection="column" width={width} height={size.rows}>
      <Lines lines={top} width={width} view={view} />
      {!isComposerAlone && <Body view={view} width={width} height={free - composerHeight} />}
      <Pane content={composer} view={view} isFocused={isTyping} width={width} height={composerHeight} />
      <Lines lines={[footerLine(workbench, width)]} width={width} view={view} />
    </Box>
  );
}

/** It stands outside the flow, so that Ink has no rows of its own to draw. */
export function Layout({ view, size }: { view: View; size: Size }): ReactElement {
  const fits = size.columns >= SMALLEST.columns && size.rows >= SMALLEST.rows;
  return (
    <Box position="absolute">{fits ? <Panes view={view} size={size} /> : <TooSmall view={view} size={size} />}</Box>
  );
}
