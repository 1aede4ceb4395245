import { grown } from '@postil/zim';

/** A set of an archive's entry indexes, at a bit each. */
export class IndexSet {
  private words = new Uint32Array(64);

  get isEmpty(): boolean {
    return this.words.every((word) => word === 0);
  }

  has(index: number): boolean {
    return ((this.words[index >>> 5] ?? 0) & (1 << (index & 31))) !== 0;
  }

  add(index: number): this {
    while (index >>> 5 >= this.words.length) this.words = grown(this.words);
    this.words[index >>> 5]! |= 1 << (index & 31);
    return this;
  }
}
