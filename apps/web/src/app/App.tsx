import { Compass } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { Link, Route, Router, Switch } from 'wouter';
import { Resume } from '../features/library/Resume';
import { useClassKeeper } from '../data/class-list';
import { watchUnprintedCards } from '../features/classes/unprinted-cards';
import { useHandoutKeeper } from '../data/archives/use-handout-keeper';
import { t } from '../i18n';
import { speaking } from '../i18n/translate';
import { LibraryScreen } from '../features/library/LibraryScreen';
import { Overlays } from './commands/Overlays';
import { useLayerLinks } from '../data/notes/layer-link';
import { pendingPick } from '../data/notes/pending-pick';
import { shell } from '../lib/mobile-shell';
import { endHeadStart } from '../features/reader/head-start';
import { ReaderScreen } from '../features/reader/ReaderScreen';
import { ProfileProvider } from './ProfileProvider';
import { Banners } from './Banners';
import { CrashBoundary } from './CrashBoundary';
import { Screen } from './Screen';
import { guardDoubleClicks } from '../lib/double-click';
import { BASE_PATH } from '../lib/location';
import { useStore } from '../lib/store';
import { Announcer } from '../ui/Announcer';
import { EmptyState, Loading } from '../ui/EmptyState';
import { Toasts } from '../ui/Toasts';

const laterScreen = (
  name: keyof typeof import('./later-screens'),
): ReturnType<typeof lazy<() => ReactNode>> =>
  lazy(async () => ({ default: (await import('./later-screens'))[name] }));

const LATER_ROUTES = Object.entries({
  '/notebook': laterScreen('NotebookScreen'),
  '/groups': laterScreen('GroupsScreen'),
  '/groups/:id': laterScreen('GroupScreen'),
  '/join': laterScreen('JoinScreen'),
  '/sign-in': laterScreen('SignInScreen'),
  '/setup': laterScreen('SetupScreen'),
  '/account': laterScreen('AccountScreen'),
  '/find': laterScreen('SearchScreen'),
  '/classes': laterScreen('ClassesScreen'),
  '/classes/:id/:tab?': laterScreen('ClassScreen'),
  '/admin/:tab?': laterScreen('AdminScreen'),
  '/pair': laterScreen('PairScreen'),
  '/server': laterScreen('ServerScreen'),
  '/models': laterScreen('ModelsScreen'),
  '/plan': laterScreen('PlannerScreen'),
  '/storage': laterScreen('StorageScreen'),
});

const ShellBridge = lazy(() => import('./ShellBridge'));

export const renderApp = (container: HTMLElement): void => createRoot(container).render(<App />);

function App(): ReactNode {
  const { locale } = useStore(speaking);
  useEffect(guardDoubleClicks, []);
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
  useClassKeeper();
  useHandoutKeeper();
  useLayerLinks();
  // The reader's effects have run by now, and taken it if it was theirs.
  useEffect(endHeadStart, []);
  // A half-made link belongs to the person who began it.
  useEffect(() => () => pendingPick.set(undefined), []);
  return (
    <CrashBoundary>
      <Banners />
      <Suspense fallback={<Loading label={t('Loading')} />}>
        <Switch>
          <Route path="/" component={LibraryScreen} />
          <Route path="/resume" component={Resume} />
          <Route path="/read/*" component={ReaderScreen} />
          {LATER_ROUTES.map(([path, component]) => (
            <Route key={path} path={path} component={component} />
          ))}
          <Route>
            <Screen title={t('Not found')}>
              <EmptyState
                icon={Compass}
                title={t('Nothing is at this address')}
                action={
                  <Link href="/" className="button">
                    {t('Go to the library')}
                  </Link>
                }
              />
            </Screen>
          </Route>
        </Switch>
      </Suspense>
      <Overlays />
      <Suspense>{shell && <ShellBridge shell={shell} />}</Suspense>
      <Toasts />
      <Announcer />
    </CrashBoundary>
  );
}
