import { useEffect } from 'react';
import { workNames } from '../../data/archives/work-names';
import { useWritingLayer } from '../../data/notes/layer-choices';
import { useProfile } from '../../data/session/profile';

interface WatchWorkProps {
  work: string;
  article: { path: string; title: string } | undefined;
}

/** Keeps the work's layers live, and tells them which page is open. A component, so that the reader is not drawn again with it. */
export function WatchWork({ work, article }: WatchWorkProps): null {
  const { engine } = useProfile();
  const writingIn = useWritingLayer(work);
  useEffect(
    () =>
      engine.watch(workNames().all(work), article && { path: article.path, title: article.title }, writingIn),
    [engine, work, article, writingIn],
  );
  useEffect(() => () => engine.watch(undefined), [engine]);
  return null;
}
