import { NumberList } from '@postil/zim';

/** A set of an archive's entry indexes, at a bit each. */
export class IndexSet {
  private readonly words = new NumberList();
  isEmpty = true;

  has(index: number): boolean {
    return (this.words.at(index >>> 5) & (1 << (index & 31))) !== 0;
  }

  add(index: number): this {
    this.words.set(index >>> 5, this.words.at(index >>> 5) | (1 << (index & 31)));
    this.isEmpty = false;
    return this;
  }
}
