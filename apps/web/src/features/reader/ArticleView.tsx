import { type ReactNode, type RefObject, useState } from 'react';
import { flushSync } from 'react-dom';
import type { ReaderAddress } from '../../data/addresses/reader-address';
import { ArticleState, type ArticleStateProps } from './ArticleState';
import { ShelfView } from './books/ShelfView';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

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
      {shelf && <ShelfView archive={archive} title={shelf.title} />}
      {!canRead && <ArticleState archive={archive} path={address.path} article={article} />}
    </>
  );
}
