// Text and a cursor, with readline's editing. The text has several lines only after a paste.

const WORD_BEFORE = /[\p{L}\p{N}]*[^\p{L}\p{N}]*$/u;
const WORD_AFTER = /^[^\p{L}\p{N}]*[\p{L}\p{N}]*/u;
/** No word is longer, and a pattern that is tied to the end is slow on long text. */
const LOOK_BACK = 200;

export type Motion = 'left' | 'right' | 'word-left' | 'word-right' | 'blank-left' | 'start' | 'end';

export class LineEditor {
  text = '';
  cursor = 0;
  #killed = '';

  /** Where the cursor's line starts. */
  get lineStart(): number {
    return this.cursor === 0 ? 0 : this.text.lastIndexOf('\n', this.cursor - 1) + 1;
  }

  set(text: string, cursor: number = text.length): void {
    this.text = text;
    this.cursor = cursor;
  }

  /** Replaces what stands between `from` and the cursor. */
  insert(text: string, from: number = this.cursor): void {
    this.set(this.text.slice(0, from) + text + this.text.slice(this.cursor), from + text.length);
  }

  move(motion: Motion): void {
    this.cursor = this.#target(motion);
  }

  /** To the line above or below, if there is one. */
  moveLine(step: 1 | -1): boolean {
    const column = this.cursor - this.lineStart;
    const across = step === 1 ? this.#target('end') + 1 : this.lineStart - 1;
    if (across < 0 || across > this.text.length) return false;
    this.cursor = across;
    this.cursor = Math.min(this.lineStart + column, this.#target('end'));
    return true;
  }

  erase(motion: Motion): void {
    const target = this.#target(motion);
    const [from, to] = [Math.min(target, this.cursor), Math.max(target, this.cursor)];
    if (motion !== 'left' && motion !== 'right' && to > from) this.#killed = this.text.slice(from, to);
    this.set(this.text.slice(0, from) + this.text.slice(to), from);
  }

  yank(): void {
    this.insert(this.#killed);
  }

  transpose(): void {
    if (this.cursor === 0) return;
    this.move('right');
    const end = this.cursor;
    const middle = this.#target('left');
    this.cursor = middle;
    const start = this.#target('left');
    this.cursor = end;
    this.insert(this.text.slice(middle, end) + this.text.slice(start, middle), start);
  }

  #target(motion: Motion): number {
    const { text, cursor } = this;
    const before = text.slice(Math.max(0, cursor - LOOK_BACK), cursor);
    switch (motion) {
      case 'left':
        return cursor - ([...before.slice(-2)].at(-1)?.length ?? 0);
      case 'right':
        return cursor + ([...text.slice(cursor, cursor + 2)][0]?.length ?? 0);
      case 'word-left':
        return cursor - (WORD_BEFORE.exec(before)?.[0].length ?? 0);
      case 'word-right':
        return cursor + (WORD_AFTER.exec(text.slice(cursor))?.[0].length ?? 0);
      case 'blank-left':
        return cursor - (/\S*\s*$/.exec(before)?.[0].length ?? 0);
      case 'start':
        return this.lineStart;
      case 'end':
        return text.includes('\n', cursor) ? text.indexOf('\n', cursor) : text.length;
    }
  }
}
