import './notes.css';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { t } from '../../i18n';
import { createStore, useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import type { noteRenderer, RenderedPiece } from './markdown';
import { loadNoteMaths } from './note-maths';
import { piecesOf, weightOf } from './note-pieces';
import { useSeen } from './use-seen';

/** A heavier note, or one that may have formulas, is rendered only when it comes into view. */
const LIGHT_NOTE = 600;
const NEAR_END_PX = 400;

const renderer = createStore<{ create: typeof noteRenderer; hasMaths?: boolean } | undefined>(undefined);

async function loadRenderer(withMaths: boolean): Promise<void> {
  const [{ noteRenderer: create }] = await Promise.all([import('./markdown'), withMaths && loadNoteMaths()]);
  const loaded = renderer.get();
  if (!loaded || (withMaths && !loaded.hasMaths)) renderer.set({ create, hasMaths: withMaths });
}

/** A note's Markdown; plain text until the renderer has loaded. A long note grows as it is scrolled. */
export function NoteText({ text }: { text: string }): ReactNode {
  const loaded = useStore(renderer);
  const [count, setCount] = useState(1);
  const { pieces, hasMore } = useMemo(() => piecesOf(text, count), [text, count]);
  const isLight = text.length < LIGHT_NOTE && weightOf(text) < LIGHT_NOTE && !/[$\\]/.test(text);
  const [isSeen, ref] = useSeen(!isLight);
  const isBlank = !hasMore && text.trim() === '';
  const isDue = !isBlank && (isLight || isSeen);

  const rendering = useMemo(
    () => loaded && isDue && { text, render: loaded.create(), done: [] as RenderedPiece[] },
    [loaded, isDue, text],
  );
  const rendered = rendering && pieces.map((piece, i) => (rendering.done[i] ??= rendering.render(piece)));
  const hasFormulas = !!rendered && rendered.some((piece) => piece.hasFormulas);
  useEffect(() => {
    if (isDue) loadRenderer(hasFormulas).catch(console.warn);
  }, [isDue, hasFormulas]);

  if (isBlank) return null;
  const showMore = (): void => setCount(pieces.length + 1);
  return (
    <div
      ref={ref}
      className="note-text"
      dir="auto"
      onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) =>
        hasMore && scrollHeight - scrollTop - clientHeight < NEAR_END_PX && showMore()
      }
    >
      {rendered ? (
        rendered.map((piece, i) => (
          <div key={i} className="note-piece" dangerouslySetInnerHTML={{ __html: piece.html }} />
        ))
      ) : (
        <p className="plain">{isDue ? pieces.join('') : pieces[0]!.slice(0, LIGHT_NOTE)}</p>
      )}
      {hasMore && (
        <Button look="quiet" onClick={showMore}>
          {t('Show more of this note')}
        </Button>
      )}
    </div>
  );
}
