import { byStoredOrder, grown, type Item, sortNumbers, type Spill, TextList } from '@postil/zim';

type Row = [path: string, title: string, mimeIndex: number, blob: number, depth: number];

/** Pages in order, of which there may be too many to keep an object for each. */
export class PageList {
  /** Of each page, by its position: its index in the source, and its cluster there. */
  private indexes = new Uint32Array(64);
  private clusters = new Uint32Array(64);
  private readonly rows: TextList;
  private readonly mimeTypes: string[] = [];

  constructor(spill?: Spill) {
    this.rows = new TextList(spill);
  }

  get allClusters(): Iterable<number> {
    return this.clusters.subarray(0, this.length);
  }

  get length(): number {
    return this.rows.length;
  }

  push({ index, path, title, mimeType, cluster, blob }: Item, depth = 0): void {
    if (!this.mimeTypes.includes(mimeType)) this.mimeTypes.push(mimeType);
    const row: Row = [path, title, this.mimeTypes.indexOf(mimeType), blob, depth];
    const position = this.rows.push(JSON.stringify(row));
    if (position === this.indexes.length)
      [this.indexes, this.clusters] = [grown(this.indexes), grown(this.clusters)];
    this.indexes[position] = index;
    this.clusters[position] = cluster;
  }

  at(position: number): { item: Item; depth: number } {
    const [path, title, mimeIndex, blob, depth] = JSON.parse(this.rows.at(position)) as Row;
    const [index, cluster] = [this.indexes[position]!, this.clusters[position]!];
    const mimeType = this.mimeTypes[mimeIndex]!;
    return { item: { kind: 'item', index, path, title, mimeType, cluster, blob }, depth };
  }

  /** The clusters of the pages that pass `test`, in the order of the file, and a way to those pages in each. */
  byCluster(test: (index: number) => boolean): { clusters: number[]; itemsIn(cluster: number): Item[] } {
    const positions = this.positionsBy(this.clusters);
    const starts = new Map<number, number>();
    positions.forEach((position, at) => {
      const cluster = this.clusters[position]!;
      if (!starts.has(cluster) && test(this.indexes[position]!)) starts.set(cluster, at);
    });
    const itemsIn = (cluster: number): Item[] => {
      const items: Item[] = [];
      for (let at = starts.get(cluster)!; this.clusters[positions[at]!] === cluster; at++)
        if (test(this.indexes[positions[at]!]!)) items.push(this.at(positions[at]!).item);
      return items.sort(byStoredOrder);
    };
    return { clusters: [...starts.keys()], itemsIn };
  }

  /** Gives a page's path from its index in the source. */
  pathFinder(): (index: number) => string | undefined {
    const { indexes } = this;
    const positions = this.positionsBy(indexes);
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

  private positionsBy(keys: Uint32Array): Uint32Array {
    const positions = new Uint32Array(this.length).map((_, position) => position);
    return sortNumbers(positions, (a, b) => keys[a]! - keys[b]!);
  }
}
