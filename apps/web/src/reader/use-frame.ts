import { type ArticleFrame, createArticleFrame, type FrameEvents } from '@postil/reader-frame';
import { type RefObject, useEffect, useState } from 'react';
import { useStore } from '../state/store';
import { appearance } from './appearance';

export type FrameListeners = { [Name in keyof FrameEvents]-?: Set<NonNullable<FrameEvents[Name]>> };

/** The frame, with events that each part of the reader can listen to for itself. */
export interface Frame {
  view: ArticleFrame;
  listeners: FrameListeners;
}

const EVENTS = [
  'onFirstScreen',
  'onNavigate',
  'onOutsideLink',
  'onLinkPreview',
  'onGesture',
  'onSelection',
  'onPlacements',
  'onMarkTap',
  'onScroll',
  'onKey',
  'onStroke',
  'onErase',
] as const;

export function useFrame(container: RefObject<HTMLElement | null>): Frame | undefined {
  const [frame, setFrame] = useState<Frame>();
  const look = useStore(appearance);
  useEffect(() => {
    if (!container.current) return;
    const sets = EVENTS.map((name) => [name, new Set<(...args: unknown[]) => void>()] as const);
    const events = Object.fromEntries(
      sets.map(([name, set]) => [name, (...args: unknown[]) => set.forEach((listener) => listener(...args))]),
    );
    const view = createArticleFrame(container.current, events as unknown as FrameEvents, appearance.get());
    setFrame({ view, listeners: Object.fromEntries(sets) as unknown as FrameListeners });
    return () => view.destroy();
  }, [container]);
  useEffect(() => frame?.view.setAppearance(look), [frame, look]);
  return frame;
}

export function useFrameEvent<Name extends keyof FrameEvents>(
  frame: Frame | undefined,
  name: Name,
  listener: FrameEvents[Name],
): void {
  useEffect(() => {
    const listeners = frame?.listeners[name] as Set<FrameEvents[Name]> | undefined;
    listeners?.add(listener);
    return () => void listeners?.delete(listener);
  });
}
