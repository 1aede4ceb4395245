import {
  type Documents,
  hasBooks,
  isBookFile,
  listTextEntries,
  ownDocument,
  type Scope,
  searchedParts,
  unlessUnreadable,
} from '@postil/documents';
import { openOwnIndex } from '@postil/search/archive';
import type { Item } from '@postil/zim';
import { t } from '../../../i18n';
import { platform } from '../platform';
import type { DeviceArchive } from '../records';
import { myArchives } from '../stored-archives';
import { documentsOf } from './device-documents';
import { addSegment, dropIndex, INDEX_FORMAT, indexState } from './index-store';
import type { PageToIndex } from './indexing.worker';
import { partId } from './segment';

const BATCH_BYTES = 1e6;
/** Bounds the worker's memory, and what closing the app loses. */
const BATCHES_PER_SEGMENT = 16;
/** An index must never take the room that notes need. */
const LEAST_FREE_BYTES = 50e6;
/** Indexing a larger archive that is no pack would take a phone days. */
const MAX_INDEXED_ARTICLES = 100_000;

/** What the device has to index of an archive, if anything. One with its own index needs only its books indexed. */
export async function scopeToIndex(record: DeviceArchive): Promise<Scope | undefined> {
  if (!record.pack && record.summary.articleCount > MAX_INDEXED_ARTICLES) return undefined;
  const { archive } = await documentsOf(record);
  const own = await unlessUnreadable(openOwnIndex(archive));
  if (!own || own.lacksWords) return 'all';
  return (await hasBooks(archive)) ? 'books' : undefined;
}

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
  const scope = await scopeToIndex(record);
  let state = await indexState(key);
  if (state && (state.format !== INDEX_FORMAT || (state.scope ?? 'all') !== scope))
    state = await dropIndex(key).then(() => undefined);
  if (!scope || (state && state.done === state.total)) return;

  const documents = await documentsOf(record);
  const { entries: pages, firstBook } = await listTextEntries(documents, scope);
  const worker = new Worker(new URL('./indexing.worker.ts', import.meta.url), { type: 'module' });
  try {
    do {
      if (((await platform.freeBytes()) ?? Infinity) < LEAST_FREE_BYTES) {
        throw new Error(t('This device does not have enough space for the search index.'));
      }
      const from = state?.done ?? 0;
      let done = from;
      for (let batches = 0; batches < BATCHES_PER_SEGMENT && done < pages.length; batches++) {
        if (!myArchives().some((each) => each.key === key)) return;
        const { batch, next } = await readBatch(
          documents,
          pages.subarray(0, Math.max(firstBook, done + 1)),
          done,
        );
        await ask(worker, batch);
        done = next;
        // A book takes long, so what came before it can be searched meanwhile.
        if (done >= firstBook) break;
      }
      const shards = await ask<Map<number, Uint8Array>>(worker, null);
      state = await addSegment(key, from, shards, { format: INDEX_FORMAT, scope, done, total: pages.length });
    } while (state && state.done < state.total);
  } finally {
    worker.terminate();
  }
}

async function readEntry(documents: Documents, entry: number): Promise<PageToIndex[]> {
  const document = await ownDocument(documents, (await documents.archive.entryAt(entry)) as Item);
  if (!document) return [];
  const { kind, path, title, mimeType } = document;
  if (isBookFile(kind)) {
    const parts = await searchedParts(documents, document);
    return parts.map(({ number, name, text }) => ({ id: partId(entry, number), name, text }));
  }
  // Posting a view would copy the whole cluster behind it.
  return [
    { id: entry, name: title, source: { path, title, mimeType, bytes: (await document.read()).slice() } },
  ];
}

async function readBatch(
  documents: Documents,
  entries: Uint32Array,
  from: number,
): Promise<{ batch: PageToIndex[]; next: number }> {
  const batch: PageToIndex[] = [];
  let next = from;
  for (let bytes = 0; next < entries.length && bytes < BATCH_BYTES; next++) {
    for (const page of (await unlessUnreadable(readEntry(documents, entries[next]!))) ?? []) {
      batch.push(page);
      bytes += 'text' in page ? page.text.length : page.source.bytes.length;
    }
  }
  return { batch, next };
}

function ask<T>(worker: Worker, pages: PageToIndex[] | null): Promise<T> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<T>) => resolve(data);
    worker.onerror = () => reject(new Error(t('The search index could not be made.')));
    worker.postMessage(pages);
  });
}
