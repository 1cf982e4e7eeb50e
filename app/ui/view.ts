import type { Reader } from '../workbench/reading/reader.ts';
import type { TracePoint } from '../workbench/timeline/trace.ts';
import type { Workbench } from '../workbench/workbench.ts';
import { Canvas } from './canvas.ts';
import type { Line } from './line.ts';
import type { Theme } from './theme.ts';

/** The room inside a pane's border. */
export interface Room {
  readonly width: number;
  readonly height: number;
}

export interface PaneContent {
  readonly title: string;
  /** Stands in the top border, at the right. */
  readonly note?: Line;
  /** Stands in the bottom border. */
  readonly footnote?: Line;
  readonly lines: readonly Line[];
}

/** What stood at the top of the scrolling panes in the last frame. It stays there while the selection is in view. */
interface Tops {
  row?: number;
  trace?: TracePoint;
}

/** What drawing needs: the workbench, the theme, and what it remembers from frame to frame. */
export class View {
  readonly workbench: Workbench;
  readonly theme: Theme;
  readonly canvas: Canvas = new Canvas();
  readonly #tops = new WeakMap<Reader, Tops>();

  constructor(workbench: Workbench, theme: Theme) {
    this.workbench = workbench;
    this.theme = theme;
  }

  get tops(): Tops {
    const { reader } = this.workbench;
    const tops = this.#tops.get(reader) ?? {};
    this.#tops.set(reader, tops);
    return tops;
  }
}
