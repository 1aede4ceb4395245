import { placeOf, type Target } from '@postil/annotations';
import { fileOf } from '@postil/documents/core';
import type { ArticleInfo } from '@postil/reader-frame';
import { useCallback, useEffect, useState } from 'react';
import { goTo } from '../../../data/addresses/reader-address';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { sameWork } from '../../../data/archives/work-names';
import { passageKey } from '../../../data/notes/page-notes';
import { useProfile, useWorkspace } from '../../../data/session/profile';
import { useLoaded } from '../../../lib/use-loaded';

const NONE: ReadonlyMap<string, string> = new Map();

/**
 * The chapter of the open EPUB in which each passage now stands, by its `passageKey`. This is for notes that name
 * only the file, or were made in another edition, whose chapters may have been split, joined or renamed.
 */
export function useMovedPassages(
  archive: OpenArchive,
  article: ArticleInfo | undefined,
  renamed: ReadonlyMap<string, string | null>,
): ReadonlyMap<string, string> {
  const { id, work } = archive.summary;
  const [epub, setEpub] = useState<string>();
  const book = article?.document?.book;
  const shown = !article
    ? epub
    : book !== undefined && article.path.startsWith(`${book}/`)
      ? book
      : undefined;
  if (shown !== epub) setEpub(shown);

  const wanted = useWorkspace(
    useCallback(
      ({ layers }) => {
        const places: Target[] = [];
        for (const { entries } of shown === undefined ? [] : layers.values())
          for (const { annotation } of entries.values())
            for (const place of [placeOf(annotation), annotation.linkTo]) {
              if (!place || !sameWork(place.work, work) || (place.archiveId === id && place.path !== shown))
                continue;
              const path = renamed.get(place.path) ?? place.path;
              if (fileOf(path) === shown) places.push({ work, path: place.path, quote: place.quote });
            }
        // As text, so that the same passages start no new search.
        return JSON.stringify(places);
      },
      [id, work, shown, renamed],
    ),
  );

  const { value } = useLoaded(
    useCallback(async () => {
      const places = JSON.parse(wanted) as Target[];
      if (shown === undefined || places.length === 0) return NONE;
      const chapters = await (await import('./find-chapters')).findChapters(archive, shown, places);
      return new Map(places.map((place, at) => [passageKey(place), chapters[at]!]));
    }, [archive, shown, wanted]),
    // What is known stays while one more note is looked for.
    { keepLast: true },
  );
  return value ?? NONE;
}

/** Turns to the chapter of the mark that the address names, once that is known to be another. */
export function useMarkInOtherChapter(
  archive: OpenArchive,
  article: ArticleInfo | undefined,
  mark: string,
  moved: ReadonlyMap<string, string>,
): void {
  const { layers } = useProfile().workspace;
  useEffect(() => {
    if (!article || !mark || moved.size === 0) return;
    for (const { entries } of layers.values())
      for (const { key, annotation } of entries.values()) {
        const place = mark === key ? placeOf(annotation) : mark.startsWith(`${key}/`) && annotation.linkTo;
        const path = place && moved.get(passageKey(place));
        if (path && path !== article.path)
          return goTo({ archive: archive.summary.name, path, mark }, { replace: true });
      }
  }, [layers, archive, article, mark, moved]);
}
