import { Column } from './column.ts';

const EMPTY = -1;
const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

function hashOf(tag: number, bytes: Uint8Array): number {
  let hash = Math.imul(FNV_OFFSET ^ tag, FNV_PRIME);
  for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ (bytes[at] as number), FNV_PRIME);
  return hash ^ (hash >>> 15);
}

/** Numbers each distinct pair of a tag and some bytes, and keeps it once. Equal numbers mean equal content. */
export class ByteTable {
  readonly #bytes = new Column(Uint8Array);
  readonly #starts = new Column(Float64Array);
  readonly #tags = new Column(Int32Array);
  readonly #hashes = new Column(Int32Array);
  #slots: Int32Array = new Int32Array(256).fill(EMPTY);

  constructor() {
    this.#starts.push(0);
  }

  idOf(tag: number, bytes: Uint8Array): number {
    const hash = hashOf(tag, bytes);
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    for (let id = this.#slots[slot] as number; id !== EMPTY; id = this.#slots[slot] as number) {
      if (this.#hashes.at(id) === hash && this.#holds(id, tag, bytes)) return id;
      slot = (slot + 1) & mask;
    }
    const id = this.#tags.length;
    this.#slots[slot] = id;
    this.#tags.push(tag);
    this.#hashes.push(hash);
    this.#bytes.append(bytes);
    this.#starts.push(this.#bytes.length);
    if (id * 2 > mask) this.#grow();
    return id;
  }

  tagOf(id: number): number {
    return this.#tags.at(id);
  }

  bytesOf(id: number): Uint8Array {
    return this.#bytes.view(this.#starts.at(id), this.#starts.at(id + 1));
  }

  #holds(id: number, tag: number, bytes: Uint8Array): boolean {
    const start = this.#starts.at(id);
    if (this.#tags.at(id) !== tag || this.#starts.at(id + 1) - start !== bytes.length) return false;
    for (let at = 0; at < bytes.length; at++) if (this.#bytes.at(start + at) !== bytes[at]) return false;
    return true;
  }

  #grow(): void {
    const slots = new Int32Array(this.#slots.length * 2).fill(EMPTY);
    const mask = slots.length - 1;
    for (let id = 0; id < this.#hashes.length; id++) {
      let slot = this.#hashes.at(id) & mask;
      while (slots[slot] !== EMPTY) slot = (slot + 1) & mask;
      slots[slot] = id;
    }
    this.#slots = slots;
  }
}
