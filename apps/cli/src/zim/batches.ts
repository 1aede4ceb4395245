import type { Archive, Entry } from '@postil/zim';

/** Large enough that most clusters are unpacked once, and small enough to bound memory on any archive. */
const BATCH_ENTRIES = 200_000;

/** The listed entries in path order, in batches that the caller can read in stored order. */
export async function* entryBatches(archive: Archive, size = BATCH_ENTRIES): AsyncGenerator<Entry[]> {
  let batch: Entry[] = [];
  for await (const entry of archive.entries()) {
    if (batch.push(entry) < size) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
