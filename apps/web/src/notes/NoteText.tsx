import { type ReactNode, useEffect, useMemo } from 'react';
import { createStore, useStore } from '../state/store';

const renderer = createStore<((text: string) => string) | undefined>(undefined);

const loadMarkdown = async (): Promise<void> => renderer.set((await import('./markdown')).renderMarkdown);

/** A note's Markdown; plain text until the renderer has loaded. */
export function NoteText({ text }: { text: string }): ReactNode {
  const render = useStore(renderer);
  const html = useMemo(() => render && { __html: render(text) }, [render, text]);
  const isBlank = text.trim() === '';
  useEffect(() => {
    if (!render && !isBlank) loadMarkdown().catch(console.warn);
  }, [render, isBlank]);
  if (isBlank) return null;
  return html ? (
    <div className="note-text" dir="auto" dangerouslySetInnerHTML={html} />
  ) : (
    <p className="note-text plain" dir="auto">
      {text}
    </p>
  );
}
