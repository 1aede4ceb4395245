import { scanCss, scanHtml } from '@postil/planner';
import type { ContentSource, Resource } from '@postil/reader-frame';

const AT_ONCE = 4;
/** Sound and video are left to stream, as one file may be larger than all the rest. */
const STREAMED = /\.(webm|mp4|m4[av]|og[gav]|opus|mp3|wav|flac)$/i;

/** An article with its styles and pictures, by each path that leads to them. Undefined if there is no such article. */
export async function readWholePage(
  source: ContentSource,
  path: string,
): Promise<Map<string, Resource> | undefined> {
  const found = new Map<string, Resource>();
  const wanted = new Set([path]);
  const queue = wanted.values();
  let taken = 0;

  async function fetchOne(next: string): Promise<void> {
    const resource = await source.read(next);
    if (!resource) return;
    found.set(next, resource).set(resource.path, resource);
    for (const needed of needsOf(resource, next === path)) if (!STREAMED.test(needed)) wanted.add(needed);
  }

  while (taken < wanted.size) {
    const batch = Array.from({ length: Math.min(AT_ONCE, wanted.size - taken) }, () => queue.next().value!);
    taken += batch.length;
    await Promise.all(batch.map(fetchOne));
  }
  return found.has(path) ? found : undefined;
}

function needsOf({ path, mimeType, bytes }: Resource, isArticle: boolean): string[] {
  if (mimeType.startsWith('text/css')) return scanCss(path, new TextDecoder().decode(bytes));
  if (!isArticle || !mimeType.includes('html')) return [];
  const { resources, media } = scanHtml(path, new TextDecoder().decode(bytes));
  return [...resources, ...media];
}
