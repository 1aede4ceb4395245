// The entry of a worker thread: parsing and ranking long articles would hold up every socket in the process.
import { once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { archiveCorpus, NoSuchPlace, readArticle, retrieve } from '@postil/retrieval';
import { type Archive, ArchiveCache, type Item, ZimError } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { LRUCache } from 'lru-cache';
import type { Outcome, Results, Task, Wanted } from './reading-messages';

const MAX_OPEN_ARCHIVES = 64;
/** An open file keeps its room on the disk even once it is deleted. */
const UNUSED_MS = 10 * 60_000;
/** Questions that are still reading an archive get this long. */
const CLOSE_AFTER_MS = 60_000;

const cache = new ArchiveCache({ clusterBytes: 32 << 20 });
const archives = new LRUCache<string, Archive, string>({
  max: MAX_OPEN_ARCHIVES,
  ttl: UNUSED_MS,
  updateAgeOnGet: true,
  ignoreFetchAbort: true,
  fetchMethod: (_version, _stale, { context }) =>
    openArchive(context, { cache, attempts: 3, stallMs: 10_000 }),
  dispose: (archive) => void setTimeout(() => void archive.close(), CLOSE_AFTER_MS).unref(),
});
setInterval(() => archives.purgeStale(), CLOSE_AFTER_MS).unref();

async function request<Reply>(port: MessagePort, wanted: Wanted): Promise<Reply> {
  const { port1, port2: replyTo } = new MessageChannel();
  port.postMessage({ ...wanted, replyTo }, [replyTo]);
  const [reply] = (await once(port1, 'message')) as [Reply];
  port1.close();
  return reply;
}

async function perform(task: Task): Promise<Results[Task['do']]> {
  const archive = await archives.forceFetch(`${task.version} ${task.location}`, { context: task.location });
  if (task.do === 'parse')
    return (await readArticle(archive, (await archive.entryAt(task.index)) as Item)).page;
  const { asked, limit, embeds, port } = task;
  const corpus = archiveCorpus(archive, (...search) => request(port, { search }));
  return retrieve(corpus, asked, {
    limit,
    embed: embeds ? (...embed) => request(port, { embed }) : undefined,
  });
}

/** An error loses its class on the way out of a thread, so the two that callers tell apart go as data. */
export default async function run(task: Task): Promise<Outcome<Task['do']>> {
  try {
    return { result: await perform(task) };
  } catch (error) {
    if (error instanceof NoSuchPlace) return { noSuchPlace: [error.place, error.message] };
    if (error instanceof ZimError) return { zimError: [error.kind, task.location, error.reason] };
    throw error;
  }
}
