import './navigation.css';
import type { ArticleInfo } from '@postil/reader-frame';
import {
  ArrowDown,
  ArrowLeft,
  ArrowRight,
  ArrowRightFromLine,
  ArrowRightToLine,
  ArrowUp,
  type LucideIcon,
  Waypoints,
} from 'lucide-react';
import { lazy, type ReactNode, Suspense, useEffect, useRef, useState } from 'react';
import { savePosition } from '../../../data/history/reading-position';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { useCommands } from '../../../ui/commands';
import { overlay } from '../../../ui/overlay';
import { PaletteButton } from '../../../ui/PaletteButton';
import type { Frame } from '../frame';
import type { AnnotatedPage } from '../use-annotated-page';
import { useFrameEvent } from '../use-frame';
import { useShortcuts } from '../use-shortcuts';
import type { NeighboursView } from './NeighboursDialog';

const NeighboursDialog = lazy(async () => ({
  default: (await import('./NeighboursDialog')).NeighboursDialog,
}));

interface Move {
  label: string;
  icon: LucideIcon;
  keys: string;
  run(): void;
  /** Its icon points along the line of text. */
  directional?: boolean;
}

export function stepHistory(step: 1 | -1): void {
  savePosition();
  history.go(step);
}

interface NavigationProps {
  frame: Frame | undefined;
  article: ArticleInfo | undefined;
  page: AnnotatedPage | undefined;
  showButtons: boolean;
}

/** Back and forward, up and down, out and in: each by key, gesture, button and command. */
export function Navigation({ frame, article, page, showButtons }: NavigationProps): ReactNode {
  const [view, setView] = useState<NeighboursView>();
  const [reached, setReached] = useState('');
  const isMirrored = document.dir === 'rtl';
  const isStepping = useRef(false);

  function stepSection(section: 1 | -1): void {
    isStepping.current = true;
    frame?.view.scrollTo({ section });
  }
  const throughHistory: Move[] = [
    { label: t('Back'), icon: isMirrored ? ArrowRight : ArrowLeft, keys: 'B', run: () => stepHistory(-1) },
    { label: t('Forward'), icon: isMirrored ? ArrowLeft : ArrowRight, keys: 'F', run: () => stepHistory(1) },
  ];
  const onPage: Move[] = [
    { label: t('Previous section'), icon: ArrowUp, keys: 'K', run: () => stepSection(-1) },
    { label: t('Next section'), icon: ArrowDown, keys: 'J', run: () => stepSection(1) },
    {
      label: t('What leads here'),
      icon: ArrowRightToLine,
      keys: 'I',
      run: () => setView('in'),
      directional: true,
    },
    { label: t('Map'), icon: Waypoints, keys: 'M', run: () => setView('map') },
    {
      label: t('Links from here'),
      icon: ArrowRightFromLine,
      keys: 'O',
      run: () => setView('out'),
      directional: true,
    },
  ];
  const moves = [...(page ? onPage : []), ...throughHistory];

  useCommands(() => moves);
  useShortcuts(frame, {
    ...Object.fromEntries(moves.map(({ keys, run }) => [keys.toLowerCase(), run])),
    '?': () => overlay.set('keys'),
    '؟': () => overlay.set('keys'),
  });
  useFrameEvent(
    frame,
    'onKey',
    ({ key, ctrl }) => ctrl && key.toLowerCase() === 'k' && overlay.set('palette'),
  );
  useFrameEvent(frame, 'onGesture', (gesture) => {
    if (gesture === 'two-finger-tap') return setView('in');
    const pullsFromStart = (gesture === 'swipe-right') === !isMirrored;
    stepHistory(pullsFromStart ? -1 : 1);
  });
  useFrameEvent(frame, 'onScroll', ({ headingId }) => {
    if (isStepping.current) setReached(article?.outline.find(({ id }) => id === headingId)?.text ?? '');
    isStepping.current = false;
  });

  useEffect(() => () => setView(undefined), [article]);

  return (
    <>
      {showButtons && (
        <div className="move-bar" role="group" aria-label={t('Ways to move')}>
          {onPage.map(({ label, icon: Icon, keys, run, directional }) => (
            <Button key={keys} look="quiet" title={`${label} (${keys})`} disabled={!page} onClick={run}>
              <Icon size={18} className={directional ? 'directional' : undefined} aria-hidden />
              <span>{label}</span>
            </Button>
          ))}
          <PaletteButton className="phone-only" />
        </div>
      )}
      <p className="visually-hidden" aria-live="polite">
        {reached}
      </p>
      <Suspense>{view && page && <NeighboursDialog page={page} view={view} onView={setView} />}</Suspense>
    </>
  );
}
