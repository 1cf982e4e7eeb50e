// A rotation must come before x and y (p34). One that follows them is fine if both are sent again before the content.
import type { Exchange } from '../conversation/exchange.ts';
import type { Note } from '../events.ts';
import { isPowerCycle, type Report, type Watch } from './finding.ts';

export class RotationWatch implements Watch {
  readonly #report: Report;
  readonly #axes = new Set<string>();
  /** A rotation, and the axes that were set before it and not since. */
  #late: { readonly rotation: Exchange; readonly axes: Set<string> } | undefined;

  constructor(report: Report) {
    this.#report = report;
  }

  see(exchange: Exchange): void {
    switch (exchange.command) {
      case 'x':
      case 'y':
        this.#axes.add(exchange.command);
        this.#late?.axes.delete(exchange.command);
        break;
      case 'rotate-90':
      case 'rotate-90-off':
      case 'rotate-180':
      case 'rotate-180-off':
        this.#late = { rotation: exchange, axes: new Set(this.#axes) };
        break;
      case 'text':
      case 'barcode':
      case 'graphic':
      case 'graphic-grey':
        this.#judge();
        break;
      case 'print':
        this.finish();
        break;
      case 'reset':
        this.forget();
        break;
    }
  }

  note(note: Note): void {
    if (isPowerCycle(note)) this.forget();
  }

  forget(): void {
    this.#axes.clear();
    this.#late = undefined;
  }

  /** Turning a rotation off after the last content is tidying up. Turning one on there was meant for that content. */
  finish(): void {
    if (!this.#late?.rotation.command?.endsWith('-off')) this.#judge();
    this.forget();
  }

  #judge(): void {
    const late = this.#late;
    this.#late = undefined;
    if (!late || late.axes.size === 0) return;
    const message = `${late.rotation.command} came after ${[...late.axes].sort().join(' and ')}, too late to apply there.`;
    this.#report('rotation-after-position', late.rotation, message);
  }
}
