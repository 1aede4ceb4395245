import { fileOf } from '@postil/documents/core';
import type { ArticleInfo, FindRequest, FindResult } from '@postil/reader-frame';
import { useCallback, useEffect, useRef, useState } from 'react';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { useLoaded } from '../../../lib/use-loaded';
import type { Frame } from '../frame';
import type { Finding } from './find-state';

export interface FindSetting {
  frame: Frame;
  archive: OpenArchive;
  /** Undefined while a page is being opened. */
  article: ArticleInfo | undefined;
  onTurn(path: string): void;
}

export interface Matches {
  scope: 'page' | 'book';
  /** Why only the chapter on view has been searched. */
  restOfBook?: 'unread' | 'failed';
  /** Undefined until it is known. */
  count?: number;
  /** From 1. Absent while the reader is at none of them. */
  number?: number;
  context?: string;
  /** The text of a PDF is not on the device, and cannot be fetched. */
  hasFailed: boolean;
  step(by: 1 | -1): void;
}

type Shown = FindResult & { finding: Finding; article: ArticleInfo; hasStayed: boolean };

/** The EPUB that a page is a chapter of. */
export const epubOf = ({ path, document }: ArticleInfo): string | undefined =>
  document?.kind === 'page' && fileOf(path) !== path ? fileOf(path) : undefined;

/** The matches of every chapter, by the book's text. `unread` while that is on its way, and `failed` if it cannot be had. */
function useChapterCounts(
  archive: OpenArchive,
  epub: string | undefined,
  { query }: Finding,
): Map<string, number> | 'unread' | 'failed' | undefined {
  const parts = useLoaded(useCallback(async () => (epub ? archive.parts(epub) : undefined), [archive, epub]));
  const { value } = parts;
  const count = useCallback(
    async (signal: AbortSignal) =>
      (await import('./count-in-book')).countInBook(value!, query, () => !signal.aborted),
    [value, query],
  );
  const counted = useLoaded(value && count);
  if (parts.error || counted.error) return 'failed';
  return epub && !value ? 'unread' : counted.value;
}

/** Lights the matches in the frame, and steps through them: in an EPUB, from one chapter to the next. */
export function useMatches({ frame, archive, article, onTurn }: FindSetting, finding: Finding): Matches {
  const [epub, setEpub] = useState<string>();
  if (article && epubOf(article) !== epub) setEpub(epubOf(article));
  const inBook = useChapterCounts(archive, epub, finding);
  const [byText, restOfBook] = typeof inBook === 'string' ? [undefined, inBook] : [inBook];
  const [shown, setShown] = useState<Shown>();
  const [failed, setFailed] = useState<ArticleInfo>();
  /** The book's text has hidden words too, so a chapter's own count stands once it has been on view. */
  const seen = useRef({ finding, counts: new Map<string, number>() });
  const turning = useRef<{ path: string; by: 1 | -1 }>(undefined);
  const asked = useRef<{ isBusy?: boolean; next?: () => Promise<void>; finding?: Finding }>({});

  const counts = new Map(byText);
  if (byText && seen.current.finding === finding)
    for (const [path, count] of seen.current.counts) counts.set(path, count);
  const result = shown?.finding === finding && shown.article === article ? shown : undefined;

  /** Only the latest request waits for the frame, so quick typing on a long page builds no queue. */
  async function ask(request: Pick<FindRequest, 'current' | 'stay'>): Promise<void> {
    const state = asked.current;
    state.next = async () => {
      const found = article && (await frame.view.find({ ...finding.query, ...request }));
      setFailed(found ? undefined : article);
      if (!found || !article) return;
      if (seen.current.finding !== finding) seen.current = { finding, counts: new Map() };
      seen.current.counts.set(article.path, found.count);
      setShown({ ...found, finding, article, hasStayed: !!request.stay });
    };
    if (state.isBusy) return;
    state.isBusy = true;
    for (let work; (work = state.next);) {
      state.next = undefined;
      await work();
    }
    state.isBusy = false;
  }

  /** False if no other chapter has a match. */
  function turn(by: 1 | -1): boolean {
    const paths = [...counts.keys()];
    const at = paths.indexOf(article?.path ?? '');
    const others = [...paths.slice(at + 1), ...paths.slice(0, Math.max(0, at))].filter((path) =>
      counts.get(path),
    );
    const path = others.at(by > 0 ? 0 : -1);
    if (path === undefined) return false;
    turning.current = { path, by };
    onTurn(path);
    return true;
  }

  useEffect(() => {
    if (!article) return;
    const by = turning.current?.path === article.path && turning.current.by;
    const isNew = asked.current.finding !== finding;
    asked.current.finding = finding;
    if (!by || isNew) turning.current = undefined;
    // On a page that the reader has gone to by other means, the view stays where that put it.
    void ask(
      isNew
        ? (finding.start ?? { current: 'nearest' })
        : by
          ? { current: by > 0 ? 0 : -1 }
          : { current: 'nearest', stay: true },
    );
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `ask` depends on these alone
  }, [frame, article, finding]);

  // Every match of the chapter that was turned to may be hidden.
  useEffect(() => {
    const { path, by } = turning.current ?? {};
    if (!by || result?.article.path !== path) return;
    turning.current = undefined;
    if (result?.count === 0) turn(by);
  });
  useEffect(() => () => void frame.view.find({ terms: [], current: 0 }), [frame]);

  let [before, total, isPassed] = [0, 0, false];
  for (const [path, count] of counts) {
    isPassed ||= path === article?.path;
    if (!isPassed) before += count;
    total += count;
  }
  const isWhole = !epub || inBook !== undefined;
  const isAtOne = !!result && result.count > 0 && !result.hasStayed;
  return {
    scope: epub || article?.document?.kind === 'pdf' ? 'book' : 'page',
    restOfBook,
    count: result && isWhole ? (byText ? total : result.count) : undefined,
    number: isAtOne ? before + result.current + 1 : undefined,
    context: isAtOne ? result.context : undefined,
    hasFailed: !!article && failed === article,
    step(by) {
      if (!result) return void (failed === article && ask({ current: 'nearest' }));
      const next = result.current + (result.hasStayed ? Math.min(0, by) : by);
      if ((result.count === 0 || next < 0 || next >= result.count) && turn(by)) return;
      // A key that is held down steps on from here, before the frame has replied.
      if (result.count > 0)
        setShown({ ...result, current: (next + result.count) % result.count, hasStayed: false, context: '' });
      void ask({ current: next });
    },
  };
}
