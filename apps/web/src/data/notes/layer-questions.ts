import { placeOf } from '@postil/annotations';
import type { LayerReplica } from '@postil/sync-client';
import { useEffect, useState } from 'react';
import { useProfile, useWorkspaceVersion, type WorkspaceView } from '../session/profile';
import { foldEntries, isHidden, isReadable } from './entries';
import { cachedPageOf } from './listed-notes';
import { notesOnPage, type PageNote } from './page-notes';
import { watchPages } from './page-watch';
import { StalePages } from './stale-pages';

/** The device counts each page's questions as they arrive, so only the pages that have any are read. */
async function pagesWithQuestions(
  { others }: WorkspaceView,
  layer: LayerReplica,
  among?: string[],
): Promise<string[]> {
  const counted = (await others.counts(layer, among))
    .filter(({ questions }) => questions)
    .map(({ page }) => page);
  const own = layer.written
    .filter(({ annotation }) => annotation.question)
    .map(({ annotation }) => cachedPageOf(placeOf(annotation)));
  return [...new Set([...counted, ...own.filter((page) => among?.includes(page) ?? true)])];
}

async function questionsOn(workspace: WorkspaceView, layer: LayerReplica, page: string): Promise<PageNote[]> {
  const others = (await workspace.others.read([page])).filter((entry) => entry.layer === layer);
  const own = layer.written.filter(({ annotation }) => annotation.question ?? annotation.replyTo);
  return notesOnPage(
    foldEntries(layer, [...own, ...others]).filter(isReadable),
    (place) => cachedPageOf(place) === page,
  ).filter(({ entry, incoming }) => entry.annotation.question && !incoming && !isHidden(entry));
}

/** Calls back with all of a layer's questions on the device, whenever they may have changed, until the result is called. */
export function watchQuestions(
  workspace: WorkspaceView,
  layer: LayerReplica,
  report: (questions: PageNote[]) => void,
): () => void {
  const byPage = new Map<string, PageNote[]>();
  const stale = new StalePages(async (changed) => {
    // A reply names the page on which its thread stood at the time.
    const moved = [...byPage].filter(([, notes]) => notes.some(({ entry }) => entry.annotation.reattached));
    const pages = changed && [...new Set([...changed, ...moved.map(([page]) => page)])];
    const wanted = await pagesWithQuestions(workspace, layer, pages);
    for (const page of pages ?? [...byPage.keys()]) byPage.delete(page);
    for (const page of wanted) byPage.set(page, await questionsOn(workspace, layer, page));
    report([...byPage.values()].flat());
  });
  return stale.start(
    watchPages(workspace, (key, pages) => key === layer.key && pages?.length !== 0 && stale.add(pages)),
  );
}

/** The questions of these layers, answered or not. Undefined until each has been read. */
export function useQuestions(layerIds: string[]): PageNote[] | undefined {
  const { workspace } = useProfile();
  useWorkspaceVersion();
  const held = layerIds.filter((id) => workspace.layers.has(id));
  const [found, setFound] = useState<Record<string, PageNote[]>>({});
  const named = held.join();
  useEffect(() => {
    const layers = named.split(',').flatMap((id) => workspace.layers.get(id) ?? []);
    const stops = layers.map((layer) =>
      watchQuestions(workspace, layer, (questions) =>
        setFound((before) => ({ ...before, [layer.key]: questions })),
      ),
    );
    return () => stops.forEach((stop) => stop());
  }, [workspace, named]);
  return held.every((id) => found[id]) ? held.flatMap((id) => found[id]!) : undefined;
}
