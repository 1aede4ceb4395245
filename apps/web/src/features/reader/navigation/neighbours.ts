import type { Backlinks, Visit } from '@postil/api-schema';
import { type PageLink, readPreview } from '@postil/reader-frame';
import { useCallback } from 'react';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { sameWork } from '../../../data/archives/work-names';
import { type Loaded, useLoaded } from '../../../lib/use-loaded';

export interface PageRef {
  path: string;
  title: string;
}

export function useLinksOut(archive: OpenArchive, path: string): Loaded<PageLink[]> {
  return useLoaded(useCallback(async () => (await readPreview(archive, path))?.links ?? [], [archive, path]));
}

export interface LinksIn extends Backlinks {
  /** Why only the reader's own trail could be searched. */
  failure?: unknown;
}

const TRAIL_SEARCHED = 15;

async function linksInFromTrail(archive: OpenArchive, path: string, trail: Visit[]): Promise<PageRef[]> {
  const pages: PageRef[] = [];
  for (const visit of trail
    .filter(({ work }) => sameWork(work, archive.summary.work))
    .slice(0, TRAIL_SEARCHED)) {
    const page = await readPreview(archive, visit.path).catch(() => undefined);
    if (page?.links.some((link) => link.path === path)) pages.push({ path: page.path, title: page.title });
  }
  return pages;
}

async function findLinksIn(archive: OpenArchive, path: string, trail: Visit[]): Promise<LinksIn> {
  const found: LinksIn = await (
    archive.backlinks?.(path) ?? Promise.resolve({ pages: [], complete: false })
  ).catch((failure: unknown) => ({ pages: [], complete: false, failure }));
  if (found.complete) return found;
  const fromTrail = await linksInFromTrail(archive, path, trail);
  const others = found.pages.filter((page) => !fromTrail.some((known) => known.path === page.path));
  return { ...found, pages: [...fromTrail, ...others] };
}

export function useLinksIn(archive: OpenArchive, path: string, trail: Visit[]): Loaded<LinksIn> {
  // eslint-disable-next-line react-hooks/exhaustive-deps -- a trail that grows is no reason to search again
  return useLoaded(useCallback(() => findLinksIn(archive, path, trail), [archive, path]));
}
