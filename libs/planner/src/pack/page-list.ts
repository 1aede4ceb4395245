import { type Item, TextList } from '@postil/zim';
import type { Candidate } from '../select/growth';

type Row = [path: string, title: string, mimeIndex: number, blob: number, depth: number];

/** The pages that a pack takes, in order of relevance. A large pack has too many to keep an object for each. */
export class PageList {
  /** Of each page, by its position: its index in the source, and its cluster there. */
  readonly indexes: number[] = [];
  readonly clusters: number[] = [];
  private readonly rows = new TextList();
  private readonly mimeTypes: string[] = [];

  get length(): number {
    return this.rows.length;
  }

  push({ item: { index, path, title, mimeType, cluster, blob }, depth }: Candidate): void {
    if (!this.mimeTypes.includes(mimeType)) this.mimeTypes.push(mimeType);
    const row: Row = [path, title, this.mimeTypes.indexOf(mimeType), blob, depth];
    this.rows.push(JSON.stringify(row));
    this.indexes.push(index);
    this.clusters.push(cluster);
  }

  at(position: number): { item: Item; depth: number } {
    const [path, title, mimeIndex, blob, depth] = JSON.parse(this.rows.at(position)) as Row;
    const [index, cluster] = [this.indexes[position]!, this.clusters[position]!];
    const mimeType = this.mimeTypes[mimeIndex]!;
    return { item: { kind: 'item', index, path, title, mimeType, cluster, blob }, depth };
  }

  /** The positions of the pages that pass `test`, by cluster, in the order of the file. */
  byCluster(test: (index: number) => boolean): Map<number, number[]> {
    const groups = new Map<number, number[]>();
    for (let position = 0; position < this.length; position++) {
      if (!test(this.indexes[position]!)) continue;
      const cluster = this.clusters[position]!;
      if (!groups.has(cluster)) groups.set(cluster, []);
      groups.get(cluster)!.push(position);
    }
    return new Map([...groups].sort(([a], [b]) => a - b));
  }

  /** Gives a page's path from its index in the source. */
  pathFinder(): (index: number) => string | undefined {
    const { indexes } = this;
    const positions = Uint32Array.from(indexes.keys()).sort((a, b) => indexes[a]! - indexes[b]!);
    return (index) => {
      for (let start = 0, end = positions.length; start < end;) {
        const middle = (start + end) >>> 1;
        const position = positions[middle]!;
        if (indexes[position] === index) return this.at(position).item.path;
        if (indexes[position]! < index) start = middle + 1;
        else end = middle;
      }
      return undefined;
    };
  }
}
