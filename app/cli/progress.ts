import { printable } from '../../protocol/text/printable.ts';

const REDRAW_MS = 100;
const BAR_WIDTH = 24;

/** One line on standard error that redraws itself. It shows only on a terminal, and only for work that takes a while. */
export class ProgressBar {
  #drawnAt: number = performance.now();
  #visible = false;

  /** Without a total, only the label shows. */
  update(label: string, done?: number, total?: number): void {
    if (!process.stderr.isTTY || performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    this.#visible = true;
    const share = total ? Math.min(1, (done ?? 0) / total) : undefined;
    const bar =
      share === undefined
        ? ''
        : `[${'#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '.')}] ${Math.floor(share * 100)}% `;
    process.stderr.write(`\r${`${bar}${printable(label)}`.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  /** Call it before printing anything else. */
  clear(): void {
    if (this.#visible) process.stderr.write('\r\x1b[K');
    this.#visible = false;
  }
}
