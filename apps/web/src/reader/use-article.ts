import { type ArticleInfo, canMoveFrame } from '@postil/reader-frame';
import { useCallback, useEffect, useRef } from 'react';
import type { OpenArchive } from '../archives/open-archive';
import { useProfile } from '../session/profile';
import { type Loaded, useLoaded } from '../state/use-task';
import { wording } from './frame-wording';
import { keepExcerpt, keepLastArticle } from './last-article';
import { goTo, type ReaderAddress, readerHref } from './reader-address';
import { notePosition, savedPosition } from './reading-position';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

function takeBegun(frame: Frame, address: Required<ReaderAddress>): Promise<ArticleInfo> | undefined {
  const { begun } = frame;
  frame.begun = undefined;
  if (!begun || readerHref(begun.address) !== readerHref(address)) return undefined;
  // The reader was not there to hear it.
  void begun.firstScreen.then(() => frame.listeners.onFirstScreen.forEach((listener) => listener()));
  return begun.whole;
}

/** Shows the address's article in the frame. Its value is null when the archive has no such page. */
export function useArticle(
  frame: Frame | undefined,
  archive: OpenArchive,
  address: Required<ReaderAddress>,
  runScripts: boolean,
): Loaded<ArticleInfo | null | undefined> {
  const shown = useRef<{ archive: OpenArchive; runScripts: boolean; info: ArticleInfo }>(undefined);
  const latest = useRef(address);
  const { pages } = useProfile();

  const open = useCallback(async () => {
    async function show({ view }: Frame, path: string): Promise<ArticleInfo | null | undefined> {
      const place = { fragment: address.fragment || undefined, position: savedPosition() };
      const reading = archive.read(path);
      view.prepare(archive);
      const entry = await reading;
      if (latest.current !== address) return undefined;
      if (!entry) return null;
      shown.current = undefined;
      const info = await view.open(archive, entry, {
        ...place,
        runScripts,
        wantsExcerpts: canMoveFrame(),
        ...wording(archive),
      });
      keepLastArticle(pages, archive, entry, view);
      return info;
    }

    latest.current = address;
    if (!frame) return undefined;
    const path = address.path || archive.summary.mainPath;
    if (!path) return null;
    const info = await (takeBegun(frame, address) ?? show(frame, path));
    if (!info) return info;
    shown.current = { archive, runScripts, info };
    // A redirect, another edition's path or a work's name gives way to the article's own address.
    if (
      latest.current === address &&
      (info.path !== address.path || archive.summary.name !== address.archive)
    ) {
      goTo(
        { ...address, archive: archive.summary.name, path: info.path },
        { replace: true, state: history.state },
      );
    }
    return info;
  }, [frame, archive, address, runScripts, pages]);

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
    // The address was only corrected, or names a mark, which scrolls itself into view.
    if (
      !here ||
      from.path !== address.path ||
      from.archive !== address.archive ||
      from === address ||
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
  useFrameEvent(frame, 'onExcerpt', (excerpt) => here && keepExcerpt(pages, archive, here.path, excerpt));

  return here ? { value: here, reload: loaded.reload } : loaded;
}

const nothing = (): Promise<undefined> => Promise.resolve(undefined);
