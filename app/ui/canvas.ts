// Ink lays the screen out, and the canvas puts the text into Ink's boxes. Ink's own <Text> takes every character of
// every frame apart and joins it again, which was nine tenths of a frame's time and made keys lag on a large terminal.
import { type DOMElement, measureElement } from 'ink';

export class Canvas {
  readonly #boxes = new Map<DOMElement, readonly string[]>();

  /** Each row is painted and exactly as wide as the box. Returns the function that takes them away. */
  fill(box: DOMElement, rows: readonly string[]): () => void {
    this.#boxes.set(box, rows);
    return () => this.#boxes.delete(box);
  }

  /** The screen's rows, once Ink has laid the boxes out. They must tile it, without gaps or overlaps. */
  frame(): string[] {
    const placed = [...this.#boxes].map(([box, rows]) => ({ ...measureElement(box), rows }));
    const frame: string[] = [];
    for (const { y, rows } of placed.sort((a, b) => a.x - b.x)) {
      rows.forEach((row, at) => {
        frame[y + at] = (frame[y + at] ?? '') + row;
      });
    }
    return frame;
  }
}
