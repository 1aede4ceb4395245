import { isFocusLost, moveFocus } from '@postil/reader-frame';
import { type ReactNode, useEffect, useRef } from 'react';
import { useLocation } from 'wouter';

const FIRST_PATH = window.location.pathname;
let leftFirstPath = false;
const hasNavigated = (): boolean => (leftFirstPath ||= window.location.pathname !== FIRST_PATH);

export function useDocumentTitle(title: string | undefined): void {
  useEffect(() => {
    document.title = title ? `${title} · Postil` : 'Postil';
  }, [title]);
}

export const focusScreenHeading = (): void =>
  document.querySelector<HTMLElement>('.screen-heading h1')?.focus();

interface ScreenProps {
  title: string;
  width?: 'narrow' | 'medium';
  actions?: ReactNode;
  children: ReactNode;
}

/** A heading and a column of content: the layout of every screen but the reader. */
export function Screen({ title, width, actions, children }: ScreenProps): ReactNode {
  const [location] = useLocation();
  const heading = useRef<HTMLHeadingElement>(null);
  useDocumentTitle(title);
  // No page loads when a link is followed, so a screen reader must be taken to the new screen.
  useEffect(() => {
    if (isFocusLost() && hasNavigated()) moveFocus(() => heading.current);
  }, [location]);
  return (
    <main className="screen" data-width={width}>
      <div className="stack">
        <div className="row screen-heading">
          <h1 ref={heading} tabIndex={-1}>
            <bdi>{title}</bdi>
          </h1>
          {actions && <div className="row">{actions}</div>}
        </div>
        {children}
      </div>
    </main>
  );
}
