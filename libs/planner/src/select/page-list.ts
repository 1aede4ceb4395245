import { byStoredOrder, type Item, NumberList, positionsUpTo, sortNumbers, TextList } from '@postil/zim';

type Row = [path: string, title: string, mimeIndex: number, blob: number, depth: number];

/** Pages in order, of which there may be too many to keep an object for each. */
export class PageList {
  /** Of each page, by its position: its index in the source, and its cluster there. */
  private readonly indexes = new NumberList();
  private readonly clusters = new NumberList();
  private readonly rows = new TextList();
  private readonly mimeTypes: string[] = [];

  *allClusters(): Generator<number> {
    for (let position = 0; position < this.length; position++) yield this.clusters.at(position);
  }

  get length(): number {
    return this.rows.length;
  }

  push({ index, path, title, mimeType, cluster, blob }: Item, depth = 0): void {
    if (!this.mimeTypes.includes(mimeType)) this.mimeTypes.push(mimeType);
    const row: Row = [path, title, this.mimeTypes.indexOf(mimeType), blob, depth];
    const position = this.rows.push(JSON.stringify(row));
    this.indexes.set(position, index);
    this.clusters.set(position, cluster);
  }

  indexAt(position: number): number {
    return this.indexes.at(position);
  }

  at(position: number): { item: Item; depth: number } {
    const [path, title, mimeIndex, blob, depth] = JSON.parse(this.rows.at(position)) as Row;
    const [index, cluster] = [this.indexes.at(position), this.clusters.at(position)];
    const mimeType = this.mimeTypes[mimeIndex]!;
    return { item: { kind: 'item', index, path, title, mimeType, cluster, blob }, depth };
  }

  /** The clusters of the pages that pass `test`, in the order of the file, and a way to those pages in each. */
  byCluster(test: (index: number) => boolean): { clusters: number[]; itemsIn(cluster: number): Item[] } {
    const positions = this.positionsBy(this.clusters);
    const starts = new Map<number, number>();
    positions.forEach((position, at) => {
      const cluster = this.clusters.at(position);
      if (!starts.has(cluster) && test(this.indexes.at(position))) starts.set(cluster, at);
    });
    const itemsIn = (cluster: number): Item[] => {
      const items: Item[] = [];
      for (
        let at = starts.get(cluster)!;
        at < positions.length && this.clusters.at(positions[at]!) === cluster;
        at++
      )
        if (test(this.indexes.at(positions[at]!))) items.push(this.at(positions[at]!).item);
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
        if (indexes.at(position) === index) return this.at(position).item.path;
        if (indexes.at(position) < index) start = middle + 1;
        else end = middle;
      }
      return undefined;
    };
  }

  private positionsBy(keys: NumberList): Uint32Array {
    return sortNumbers(positionsUpTo(this.length), (a, b) => keys.at(a) - keys.at(b));
  }
}
