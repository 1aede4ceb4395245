import { Compass } from 'lucide-react';
import { lazy, type ReactNode, Suspense } from 'react';
import { Link, Route, Switch } from 'wouter';
import { AskPanel } from '../features/asking';
import { AssignCommands, AssignmentBand } from '../features/classes';
import { HomeScreen } from '../features/home';
import { Resume } from '../features/library';
import { type ReaderAddons, ReaderScreen } from '../features/reader';
import { t } from '../i18n';
import { EmptyState, Loading } from '../ui/EmptyState';
import { Screen } from '../ui/Screen';
import { InboxLink } from './InboxLink';
import { SyncStatus } from './SyncStatus';
import { AccountLink, TopBar } from './TopBar';

const laterScreen = (name: keyof typeof import('./lazy-screens')): ReturnType<typeof lazy<() => ReactNode>> =>
  lazy(async () => ({ default: (await import('./lazy-screens'))[name] }));

const SCREENS = Object.entries({
  '/': HomeScreen,
  '/inbox': laterScreen('InboxScreen'),
  '/questions/:id': laterScreen('QuestionsScreen'),
  '/notebook': laterScreen('NotebookScreen'),
  '/revision/:step?': laterScreen('RevisionScreen'),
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
  '/storage': laterScreen('StorageAndInstalling'),
});

const READER_ADDONS: ReaderAddons = {
  TopBar,
  Status: () => (
    <>
      <InboxLink onlyIfUnread />
      <SyncStatus />
      <AccountLink className="wide-only" />
    </>
  ),
  AskPanel,
  AboveArticle: AssignmentBand,
  PageCommands: AssignCommands,
};

export function Routes(): ReactNode {
  return (
    <Suspense fallback={<Loading label={t('Loading')} />}>
      <Switch>
        <Route path="/resume" component={Resume} />
        <Route path="/read/*">
          <ReaderScreen addons={READER_ADDONS} />
        </Route>
        {/* Each route has a top bar of its own, so the focus leaves a followed link for the new heading. */}
        {SCREENS.map(([path, Content]) => (
          <Route key={path} path={path}>
            <TopBar />
            <Content />
          </Route>
        ))}
        <Route>
          <TopBar />
          <Screen title={t('Not found')}>
            <EmptyState
              icon={Compass}
              title={t('There is no page at this address')}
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
  );
}
