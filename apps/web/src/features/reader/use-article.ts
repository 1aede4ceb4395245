import { fileOf } from '@postil/documents/core';
import { type ArticleInfo, canMoveFrame, type OpenOptions } from '@postil/reader-frame';
import { useCallback, useEffect, useRef } from 'react';
import { goTo, type ReaderAddress, readerHref } from '../../data/addresses/reader-address';
import type { OpenArchive } from '../../data/archives/open-archive';
import { notePosition, savedPosition, savePosition } from '../../data/history/reading-position';
import { useProfile } from '../../data/session/profile';
import { type Loaded, useLoaded } from '../../ui/use-task';
import { openingOf } from './books/last-place';
import type { Frame, Opened } from './frame';
import { wording } from './frame-wording';
import { keepExcerpt, keepLastArticle } from './last-article';
import { openAhead } from './open-ahead';
import { useFrameEvent } from './use-frame';

export interface Article extends Loaded<Opened> {
  /** Goes to another page of the archive. */
  follow(destination: ReaderAddress & { path: string }): void;
}

type Reading = ReturnType<OpenArchive['read']>;

interface Shown {
  archive: OpenArchive;
  runScripts: boolean;
  info: ArticleInfo;
  /** The frame has moved on, so it stands only until this address changes. */
  leftAt?: ReaderAddress;
}

function takeBegun(frame: Frame, address: Required<ReaderAddress>): Promise<Opened> | undefined {
  const { begun } = frame;
  frame.begun = undefined;
  if (!begun || readerHref(begun.address) !== readerHref(address)) return undefined;
  // The reader was not there to hear it.
  void begun.firstScreen.then(() => frame.listeners.onFirstScreen.forEach((listener) => listener()));
  return begun.whole;
}

/** A note's chapter may have another name in this edition, so its book stands in. */
async function readPage(archive: OpenArchive, path: string, mark: string): Reading {
  return (
    (await archive.read(path)) ?? (mark && fileOf(path) !== path ? archive.read(fileOf(path)) : undefined)
  );
}

/** Shows the address's article in the frame. */
export function useArticle(
  frame: Frame | undefined,
  archive: OpenArchive,
  address: Required<ReaderAddress>,
  runScripts: boolean,
): Article {
  const shown = useRef<Shown>(undefined);
  const latest = useRef(address);
  /** The page that the frame should show next. An earlier one that is still being read gives way. */
  const wanted = useRef<Reading>(undefined);
  const { pages, history: visits } = useProfile();

  const show = useCallback(
    async ({ view }: Frame, reading: Reading, options: OpenOptions, resume = true): Promise<Opened> => {
      wanted.current = reading;
      view.prepare(archive);
      const found = await reading;
      const hasPlace = options.position !== undefined || !!options.fragment || !!found?.document?.fragment;
      const opening = found && (await openingOf(archive, found, visits, resume && !hasPlace));
      if (wanted.current !== reading) return undefined;
      if (!opening) return null;
      const { entry, position = options.position } = opening;
      const info = await view.open(archive, entry, {
        ...options,
        position,
        runScripts,
        wantsExcerpts: canMoveFrame(),
        ...wording(archive),
      });
      keepLastArticle(pages, archive, entry, view);
      return info;
    },
    [archive, runScripts, pages, visits],
  );

  const open = useCallback(async () => {
    latest.current = address;
    shown.current = undefined;
    if (!frame) return undefined;
    const path = address.path || archive.summary.mainPath;
    if (!path) return null;
    const place = { fragment: address.fragment || undefined, position: savedPosition() };
    const info = await (takeBegun(frame, address) ??
      show(frame, readPage(archive, path, address.mark), place, !address.mark));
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
  }, [frame, archive, address, runScripts, show]);

  // Moving within the article that is already there loads nothing.
  const current = shown.current;
  const here =
    current?.archive === archive &&
    current.runScripts === runScripts &&
    current.info.path === address.path &&
    (current.leftAt ?? address) === address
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

  const follow: Article['follow'] = (destination) => {
    savePosition();
    if (!frame || !current || !here || destination.path === here.path) return goTo(destination);
    shown.current = { ...current, leftAt: address };
    const reading = archive.read(destination.path);
    void openAhead(frame, destination, reading, (options) => show(frame, reading, options));
  };

  return { ...(here ? { value: here, reload: loaded.reload } : loaded), follow };
}

const nothing = (): Promise<undefined> => Promise.resolve(undefined);
