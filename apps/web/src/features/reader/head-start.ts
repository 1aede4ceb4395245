import './head-start.css';
import type { Visit } from '@postil/api-schema';
import { canMoveFrame, drawn } from '@postil/reader-frame';
import { goTo, type ReaderAddress } from '../../data/addresses/reader-address';
import { addressOfVisit } from '../../data/addresses/visit-address';
import { editionOf, openArchive } from '../../data/archives/catalog';
import type { OpenArchive } from '../../data/archives/open-archive';
import { PageCache } from '../../data/archives/page-cache';
import { currentOwner, openStored } from '../../data/device/stored-archives';
import { ReadingHistory } from '../../data/history/reading-history';
import { BASE_PATH } from '../../lib/location';
import { pause } from '../../lib/pause';
import { createFrame, type Frame, nextFirstScreen } from './frame';
import { wording } from './frame-wording';
import { keepLastArticle, type LastArticle, recallLastArticle } from './last-article';

// Starting the app takes a cheap phone as long as showing an article. So the last article goes first, in a frame
// of its own, and the reader takes that frame over when it has started.

/** For each step that may have to wait for a server or for many notes. */
const LONGEST_WAIT_MS = 3000;
/** For the page's marks to be placed. */
const SETTLE_MS = 500;

interface HeadStart {
  owner: string;
  address: ReaderAddress;
  edition: string;
  archive: OpenArchive;
  frame: Frame;
  end(): void;
}

let current: HeadStart | undefined;

const orLater = <T>(work: Promise<T>): Promise<T | undefined> => Promise.race([work, pause(LONGEST_WAIT_MS)]);

async function lastVisit(owner: string): Promise<Visit | undefined> {
  const history = new ReadingHistory(owner);
  await history.loaded;
  history.close();
  return history.visits()[0];
}

interface Found {
  visit: Visit;
  address: ReaderAddress;
  archive: OpenArchive;
  kept?: LastArticle;
}

async function findLast(owner: string, pages: PageCache): Promise<Found | undefined> {
  const [visit, recall] =
    (await orLater(Promise.all([lastVisit(owner), recallLastArticle(pages), openStored()]))) ?? [];
  const address = visit && addressOfVisit(visit);
  const archive = address && (await orLater(openArchive(address.archive, { pages })));
  if (!archive) return undefined;
  return { visit, address, archive, kept: recall?.(archive, visit.path) };
}

/** Resolves when the app should start: once the article is on the screen, or will not be soon. */
export async function showLastArticle(): Promise<void> {
  if (location.pathname !== `${BASE_PATH}/resume` || !canMoveFrame()) return;
  const owner = currentOwner();
  const pages = new PageCache(owner);
  const finding = findLast(owner, pages).catch(console.warn);
  const holder = document.body.appendChild(document.createElement('div'));
  holder.className = 'head-start';
  const place = holder.appendChild(document.createElement('div'));
  place.className = 'article-frame';
  const frame = createFrame(place);
  // It loads while storage opens.
  frame.view.prepare();
  const found = await finding;
  if (!found) {
    frame.view.destroy();
    return holder.remove();
  }

  const { visit, address, archive, kept } = found;
  const follow = ({ path, fragment }: Partial<ReaderAddress>): void => goTo({ ...address, path, fragment });
  frame.listeners.onNavigate.add(follow);
  let letRestFollow!: () => void;
  const ended = new Promise<void>((resolve) => (letRestFollow = resolve));
  function end(): void {
    frame.listeners.onNavigate.delete(follow);
    holder.remove();
    // Once the reader has been drawn round it.
    void drawn().then(letRestFollow);
  }
  current = { owner, address, edition: editionOf(archive.summary), archive, frame, end };

  frame.view.prepare(archive, kept?.styleFiles);
  const entry = kept?.entry ?? (await orLater(archive.read(visit.path)));
  if (!entry) return;
  const { position } = visit;
  goTo(address, { replace: true, state: { position } });
  const firstScreen = nextFirstScreen(frame);
  const restAfter = firstScreen.then(() => orLater(ended));
  const whole = frame.view.open(archive, entry, {
    position,
    excerpt: kept?.excerpt,
    wantsExcerpts: true,
    restAfter,
    ...wording(archive),
  });
  frame.begun = { address, firstScreen, whole };
  // The first link would otherwise pay for loading the decoder and the directory.
  const warmUp = (): void => void archive.read(visit.path).catch(console.warn);
  if (kept) void whole.then(() => setTimeout(warmUp, SETTLE_MS), warmUp);
  else whole.then(() => keepLastArticle(pages, archive, entry, frame.view)).catch(console.warn);
  await orLater(Promise.race([firstScreen, whole]));
  await drawn();
}

/** Undefined if someone else has signed in meanwhile, in another tab. */
export const headStart = (): HeadStart | undefined =>
  current?.owner === currentOwner() ? current : undefined;

export function takeHeadStart(container: HTMLElement): Frame | undefined {
  const taken = headStart();
  if (!taken) return undefined;
  current = undefined;
  taken.frame.view.moveTo(container);
  taken.end();
  return taken.frame;
}

/** For an app that has started with no use for it. */
export function endHeadStart(): void {
  current?.frame.view.destroy();
  current?.end();
  current = undefined;
}
