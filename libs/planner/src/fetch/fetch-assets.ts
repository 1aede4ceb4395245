import type { Archive } from '@postil/zim';
import type { Asset } from './assets';
import { byCluster } from './read-pages';

const MAX_RUN_BYTES = 2 << 20;
const PARALLEL_RUNS = 24;
const MAX_BATCH_BYTES = 4 << 20;

export interface FetchedAsset {
  asset: Asset;
  /** Undefined if it is too large to hold in memory. */
  content?: Uint8Array;
}

interface Run {
  bytes: number;
  fetch(): Promise<FetchedAsset[]>;
}

/** Fetches assets in batches, with one request for each run of them that lie within `gapBytes` of each other. */
export async function* fetchAssets(
  archive: Archive,
  assets: Asset[],
  gapBytes: number,
): AsyncGenerator<FetchedAsset[]> {
  const runs = [...plainRuns(archive, assets, gapBytes), ...compressedRuns(archive, assets)];
  for (let first = 0; first < runs.length;) {
    const batch: Run[] = [];
    for (
      let bytes = 0;
      first < runs.length && batch.length < PARALLEL_RUNS && bytes < MAX_BATCH_BYTES;
      first++
    ) {
      batch.push(runs[first]!);
      bytes += runs[first]!.bytes;
    }
    yield (await Promise.all(batch.map((run) => run.fetch()))).flat();
  }
}

function plainRuns(archive: Archive, assets: Asset[], gapBytes: number): Run[] {
  const groups: { start: number; end: number; members: Asset[] }[] = [];
  for (const asset of assets
    .filter(({ offset }) => offset !== undefined)
    .sort((a, b) => a.offset! - b.offset!)) {
    const [start, end] = [asset.offset!, asset.offset! + asset.size!];
    const last = groups.at(-1);
    if (last && start - last.end <= gapBytes && end - last.start <= MAX_RUN_BYTES) {
      last.end = Math.max(last.end, end);
      last.members.push(asset);
    } else groups.push({ start, end, members: [asset] });
  }
  return groups.map(({ start, end, members }) => ({
    bytes: end - start,
    async fetch() {
      if (end - start > MAX_RUN_BYTES) return [{ asset: members[0]! }];
      const bytes = await archive.source.read(start, end - start);
      return members.map((asset) => ({
        asset,
        content: bytes.subarray(asset.offset! - start).subarray(0, asset.size),
      }));
    },
  }));
}

function compressedRuns(archive: Archive, assets: Asset[]): Run[] {
  const byItem = new Map(
    assets.filter(({ offset }) => offset === undefined).map((asset) => [asset.item, asset]),
  );
  return byCluster([...byItem.keys()]).map((items) => ({
    bytes: MAX_RUN_BYTES,
    async fetch() {
      const contents = await archive.readTogether(items);
      return items.map((item, at) => ({ asset: byItem.get(item)!, content: contents[at] }));
    },
  }));
}
