import type { FrameEvents } from '@postil/reader-frame';
import { type RefObject, useEffect, useState } from 'react';
import { useStore } from '../../lib/store';
import { appearance } from '../../ui/appearance';
import { createFrame, type Frame } from './frame';

export function useFrame(container: RefObject<HTMLElement | null>): Frame | undefined {
  const [frame, setFrame] = useState<Frame>();
  const look = useStore(appearance);
  useEffect(() => {
    if (!container.current) return;
    const made = createFrame(container.current);
    setFrame(made);
    return () => made.view.destroy();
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
