import { grown, TextList } from './text-list';

/** FNV-1a. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/** A `TextList` in which a text can also be found. */
export class TextSet extends TextList {
  private hashes = new Uint32Array(64);
  /** A hash table with linear probing, of positions plus one. It is never more than half full. */
  private slots = new Uint32Array(128);

  /** For a text that it lacks. */
  override push(text: string): number {
    if (this.length === this.hashes.length) {
      this.hashes = grown(this.hashes);
      this.slots = new Uint32Array(this.slots.length * 2);
      for (let position = 0; position < this.length; position++) this.place(position);
    }
    const position = super.push(text);
    this.hashes[position] = hashOf(text);
    this.place(position);
    return position;
  }

  find(text: string): number | undefined {
    const hash = hashOf(text);
    for (let slot = hash % this.slots.length; this.slots[slot]; slot = (slot + 1) % this.slots.length) {
      const position = this.slots[slot]! - 1;
      if (this.hashes[position] === hash && this.at(position) === text) return position;
    }
    return undefined;
  }

  private place(position: number): void {
    let slot = this.hashes[position]! % this.slots.length;
    while (this.slots[slot]) slot = (slot + 1) % this.slots.length;
    this.slots[slot] = position + 1;
  }
}
