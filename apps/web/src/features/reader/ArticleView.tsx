import { lazy, type ReactNode, type RefObject, Suspense, useState } from 'react';
import { flushSync } from 'react-dom';
import type { ReaderAddress } from '../../data/addresses/reader-address';
import { ArticleState, type ArticleStateProps } from './ArticleState';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

const ShelfView = lazy(async () => ({ default: (await import('./books/ShelfView')).ShelfView }));

interface ArticleViewProps extends Omit<ArticleStateProps, 'path'> {
  container: RefObject<HTMLDivElement | null>;
  frame: Frame | undefined;
  address: Required<ReaderAddress>;
}

/** The frame's place, uncovered as soon as the article's first screen is in it. */
export function ArticleView({ container, frame, address, archive, article }: ArticleViewProps): ReactNode {
  const [presented, setPresented] = useState<ReaderAddress>();
  useFrameEvent(frame, 'onFirstScreen', () => article.value || flushSync(() => setPresented(address)));
  const isOpening = article.value === undefined && !article.error;
  const canRead = Boolean(article.value) || (isOpening && presented === address);
  const shelf = article.value?.document?.kind === 'shelf' ? article.value : undefined;
  return (
    <>
      <div ref={container} className="article-frame" inert={!canRead || !!shelf} />
      <Suspense>{shelf && <ShelfView archive={archive} title={shelf.title} />}</Suspense>
      {!canRead && <ArticleState archive={archive} path={address.path} article={article} />}
    </>
  );
}
