// Joins the workbench to the terminal: keys go in, and changes are gathered into frames.
import { Writable } from 'node:stream';
import { render } from 'ink';
import { createElement, type ReactElement } from 'react';
import { handleInput } from '../workbench/input.ts';
import type { Workbench } from '../workbench/workbench.ts';
import { Keyboard } from './keyboard.ts';
import { Layout } from './layout.tsx';
import { msUntilAgeChanges } from './panes/mirror-pane.ts';
import { Terminal } from './terminal.ts';
import { type Appearance, themeOf } from './theme.ts';
import { View } from './view.ts';

const SHORTEST_PAUSE_MS = 16;
/** Under steady traffic, drawing leaves this many times its own time to decoding and to keys. */
const PAUSE_PER_FRAME_TIME = 5;
const LONGEST_PAUSE_MS = 250;

/** Draws the first frame at once. Returns the function that gives the terminal back. */
export function showScreen(workbench: Workbench, appearance: Appearance): () => void {
  const view = new View(workbench, themeOf(appearance, process.env));
  let timer: NodeJS.Timeout | undefined;
  let dueAt = Infinity;
  let restsUntil = 0;
  let isClosed = false;

  const drawAt = (time: number): void => {
    if (time >= dueAt || isClosed) return;
    clearTimeout(timer);
    dueAt = time;
    timer = setTimeout(draw, Math.max(0, time - performance.now()));
  };
  const keyboard = new Keyboard((inputs) => {
    if (isClosed) return;
    handleInput(workbench, inputs);
    drawAt(0);
  });
  const terminal = new Terminal({
    read: (chunk) => keyboard.read(chunk),
    cleared: () => drawAt(0),
    closed: () => workbench.end(),
  });
  const element = (): ReactElement => createElement(Layout, { view, size: terminal.size });
  // The canvas has the text, so what Ink itself writes is empty.
  const nowhere = Object.assign(new Writable({ write: (_, __, done) => done() }), terminal.size);
  const ink = render(element(), { stdout: nowhere, debug: true, patchConsole: false });
  terminal.show(view.canvas.frame());
  ink.waitUntilExit().catch((error: Error) => workbench.end(error));

  function draw(): void {
    const startedAt = performance.now();
    dueAt = Infinity;
    ink.rerender(element());
    terminal.show(view.canvas.frame());
    const now = performance.now();
    restsUntil =
      now + Math.min(LONGEST_PAUSE_MS, Math.max(SHORTEST_PAUSE_MS, PAUSE_PER_FRAME_TIME * (now - startedAt)));
    drawAt(now + msUntilAgeChanges(workbench));
  }

  workbench.display = {
    changed: () => drawAt(restsUntil),
    redraw: () => terminal.clear(),
    suspend: () => terminal.suspend(),
  };
  return () => {
    isClosed = true;
    clearTimeout(timer);
    terminal.close();
    ink.unmount();
  };
}
