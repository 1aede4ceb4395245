import { type Archive, byStoredOrder, isHtml, type Item } from '@postil/zim';
import { t } from '../../i18n';
import { platform } from '../../platform/platform';
import { pause } from '../../state/pause';
import { openStored } from '../open-device-archive';
import type { DeviceArchive } from '../records';
import { myArchives } from '../shelf';
import { addSegment, dropIndex, indexState } from './index-store';
import type { PageToIndex } from './indexing.worker';
import { INDEX_FORMAT } from './segment';

const BATCH_BYTES = 1e6;
/** Bounds the worker's memory, and what closing the app loses. */
const BATCHES_PER_SEGMENT = 16;
const ENTRIES_PER_TURN = 2000;
/** An index must never take the room that notes need. */
const LEAST_FREE_BYTES = 50e6;

const building = new Map<string, Promise<void>>();

/** Goes on from where the index stands, until it is whole or its owner has left. */
export function buildIndex(record: DeviceArchive): Promise<void> {
  const { key } = record;
  const build = building.get(key) ?? continueIndex(record).finally(() => building.delete(key));
  building.set(key, build);
  return build;
}

async function continueIndex(record: DeviceArchive): Promise<void> {
  const { key } = record;
  let state = await indexState(key);
  if (state && state.format !== INDEX_FORMAT) state = await dropIndex(key).then(() => undefined);
  if (state && state.done === state.total) return;

  const archive = await openStored(record);
  const pages = await pagesInStoredOrder(archive);
  const worker = new Worker(new URL('./indexing.worker.ts', import.meta.url), { type: 'module' });
  try {
    do {
      if (((await platform.freeBytes()) ?? Infinity) < LEAST_FREE_BYTES) {
        throw new Error(t('This device has no room for the search index.'));
      }
      const from = state?.done ?? 0;
      let done = from;
      for (let batches = 0; batches < BATCHES_PER_SEGMENT && done < pages.length; batches++) {
        if (!myArchives().some((each) => each.key === key)) return;
        const batch = await readBatch(archive, pages, done);
        await ask(worker, batch);
        done += batch.length;
      }
      const shards = await ask<Map<number, Uint8Array>>(worker, null);
      state = await addSegment(key, from, shards, { format: INDEX_FORMAT, done, total: pages.length });
    } while (state && state.done < state.total);
  } finally {
    worker.terminate();
  }
}

/** Entry numbers, in the order that unpacks each cluster once. */
async function pagesInStoredOrder(archive: Archive): Promise<number[]> {
  const pages: Item[] = [];
  for await (const entry of archive.entries()) {
    // Only its place is needed, and a million paths and titles would not fit a phone.
    if (entry.kind === 'item' && isHtml(entry)) pages.push({ ...entry, path: '', title: '' });
    if (entry.index % ENTRIES_PER_TURN === 0) await pause(0);
  }
  return pages.sort(byStoredOrder).map(({ index }) => index);
}

async function readBatch(archive: Archive, pages: number[], from: number): Promise<PageToIndex[]> {
  const batch: PageToIndex[] = [];
  for (let at = from, bytes = 0; at < pages.length && bytes < BATCH_BYTES; at++) {
    const item = (await archive.entryAt(pages[at]!)) as Item;
    // Posting a view would copy the whole cluster behind it.
    const html = (await archive.read(item)).slice();
    batch.push({ entry: item.index, title: item.title, html });
    bytes += html.length;
  }
  return batch;
}

function ask<T>(worker: Worker, pages: PageToIndex[] | null): Promise<T> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<T>) => resolve(data);
    worker.onerror = () => reject(new Error(t('The search index could not be made.')));
    worker.postMessage(pages);
  });
}
