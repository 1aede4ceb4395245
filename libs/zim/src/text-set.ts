import { NumberList } from './number-list';
import { TextList } from './text-list';

/** FNV-1a. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/** A `TextList` in which a text can also be found. */
export class TextSet extends TextList {
  private readonly hashes = new NumberList();
  /** A hash table with linear probing, of positions plus one. It is never more than half full. */
  private readonly slots = new NumberList();
  private slotCount = 128;

  /** For a text that it lacks. */
  override push(text: string): number {
    if (this.length * 2 === this.slotCount) {
      for (let slot = 0; slot < this.slotCount; slot++) this.slots.set(slot, 0);
      this.slotCount *= 2;
      for (let position = 0; position < this.length; position++) this.place(position);
    }
    const position = super.push(text);
    this.hashes.set(position, hashOf(text));
    this.place(position);
    return position;
  }

  find(text: string): number | undefined {
    const hash = hashOf(text);
    for (let slot = hash % this.slotCount; this.slots.at(slot); slot = (slot + 1) % this.slotCount) {
      const position = this.slots.at(slot) - 1;
      if (this.hashes.at(position) === hash && this.at(position) === text) return position;
    }
    return undefined;
  }

  private place(position: number): void {
    let slot = this.hashes.at(position) % this.slotCount;
    while (this.slots.at(slot)) slot = (slot + 1) % this.slotCount;
    this.slots.set(slot, position + 1);
  }
}
