import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import { useHandoutKeeper } from '../data/archives/use-handout-keeper';
import { watchLaunchedFiles } from '../data/device/choose-files';
import { useLayerLinks } from '../data/notes/layer-link';
import { watchUnprintedCards } from '../features/classes';
import { speaking } from '../i18n/translate';
import { guardDoubleClicks } from '../lib/double-click';
import { BASE_PATH } from '../lib/location';
import { shell } from '../lib/mobile-shell';
import { useStore } from '../lib/store';
import { Announcer } from '../ui/Announcer';
import { Toasts } from '../ui/Toasts';
import { Banners } from './Banners';
import { Overlays } from './commands/Overlays';
import { CardMaker } from './CardMaker';
import { CrashBoundary } from './CrashBoundary';
import { ProfileProvider } from './ProfileProvider';
import { Routes } from './Routes';

const ShellBridge = lazy(() => import('./ShellBridge'));

export const renderApp = (container: HTMLElement): void => createRoot(container).render(<App />);

function App(): ReactNode {
  const { locale } = useStore(speaking);
  useEffect(guardDoubleClicks, []);
  useEffect(watchLaunchedFiles, []);
  useEffect(watchUnprintedCards, []);
  return (
    <Router base={BASE_PATH}>
      <ProfileProvider>
        {/* `t` is a plain function, so a change of language draws every screen afresh. */}
        <Screens key={locale} />
      </ProfileProvider>
    </Router>
  );
}

function Screens(): ReactNode {
  useHandoutKeeper();
  useLayerLinks();
  return (
    <CrashBoundary>
      <Banners />
      <Routes />
      <CardMaker />
      <Overlays />
      <Suspense>{shell && <ShellBridge shell={shell} />}</Suspense>
      <Toasts />
      <Announcer />
    </CrashBoundary>
  );
}
