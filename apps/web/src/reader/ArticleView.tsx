import { type ReactNode, type RefObject, useState } from 'react';
import { flushSync } from 'react-dom';
import { ArticleState, type ArticleStateProps } from './ArticleState';
import type { ReaderAddress } from './reader-address';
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
  return (
    <>
      <div ref={container} className="article-frame" inert={!canRead} />
      {!canRead && <ArticleState archive={archive} path={address.path} article={article} />}
    </>
  );
}
