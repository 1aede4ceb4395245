import { fileOf } from '@postil/documents/core';
import type { ArticleInfo, Resource } from '@postil/reader-frame';
import { useCallback, useEffect, useRef } from 'react';
import { correctAddress, type ReaderAddress } from '../../data/addresses/reader-address';
import type { OpenArchive } from '../../data/archives/open-archive';
import { notePosition, savedPosition } from '../../data/history/reading-position';
import { useProfile } from '../../data/session/profile';
import { type Loaded, useLoaded } from '../../lib/use-loaded';
import { openingOf } from './books/last-place';
import type { Frame } from './frame';
import { wording } from './frame-wording';
import { useFrameEvent } from './use-frame';

interface Shown {
  archive: OpenArchive;
  runScripts: boolean;
  info: ArticleInfo;
}

/** A note's chapter may have another name in this edition, so its book stands in. */
async function readPage(archive: OpenArchive, path: string, mark: string): Promise<Resource | undefined> {
  return (
    (await archive.read(path)) ?? (mark && fileOf(path) !== path ? archive.read(fileOf(path)) : undefined)
  );
}

/** Shows the address's article in the frame. Null if the archive has no such page. */
export function useArticle(
  frame: Frame | undefined,
  archive: OpenArchive,
  address: Required<ReaderAddress>,
  runScripts: boolean,
): Loaded<ArticleInfo | null | undefined> {
  const shown = useRef<Shown>(undefined);
  const latest = useRef(address);
  const openings = useRef(0);
  const { history: visits } = useProfile();

  const open = useCallback(async () => {
    const turn = ++openings.current;
    latest.current = address;
    shown.current = undefined;
    if (!frame) return undefined;
    const path = address.path || archive.summary.mainPath;
    if (!path) return null;
    const [fragment, position] = [address.fragment || undefined, savedPosition()];
    frame.view.prepare(archive);
    const found = await readPage(archive, path, address.mark);
    const hasPlace = position !== undefined || !!(fragment || address.mark || found?.document?.fragment);
    const opening = found && (await openingOf(archive, found, visits, !hasPlace));
    // A page that is slow to read, or to draw, gives way to a later one.
    if (turn !== openings.current) return undefined;
    if (!opening) return null;
    const info = await frame.view.open(archive, opening.entry, {
      fragment,
      position: opening.position ?? position,
      runScripts,
      ...wording(archive),
    });
    if (turn !== openings.current) return undefined;
    shown.current = { archive, runScripts, info };
    // A redirect, another edition's path or a work's name gives way to the article's own address.
    if (
      latest.current === address &&
      (info.path !== address.path || archive.summary.name !== address.archive)
    ) {
      // An application's titles are redirects to its routes.
      const route = info.hasScripts ? info.fragment : undefined;
      correctAddress({ archive: archive.summary.name, path: info.path, fragment: route });
    }
    return info;
  }, [frame, archive, address, runScripts, visits]);

  // Moving within the article that is already there loads nothing.
  const current = shown.current;
  const here =
    current?.archive === archive && current.runScripts === runScripts && current.info.path === address.path
      ? current.info
      : undefined;
  const loaded = useLoaded(here ? nothing : open);

  useEffect(() => {
    const from = latest.current;
    latest.current = address;
    if (here?.scriptsRunning) return frame?.view.showRoute(address.fragment);
    // The address was only corrected, or chose other notes, or names a mark, which scrolls itself into view.
    if (
      !here ||
      from.path !== address.path ||
      from.archive !== address.archive ||
      from === address ||
      (from.person !== address.person && from.fragment === address.fragment) ||
      address.mark
    )
      return;
    const position = savedPosition();
    frame?.view.scrollTo(
      position === undefined && address.fragment
        ? { fragment: address.fragment }
        : { position: position ?? 0 },
    );
  }, [frame, here, address]);

  useFrameEvent(frame, 'onScroll', ({ position }) => here && notePosition(position));

  return here ? { value: here, reload: loaded.reload } : loaded;
}

const nothing = (): Promise<undefined> => Promise.resolve(undefined);
