import { lazy, type ReactNode, Suspense } from 'react';
import { useCardsDue } from '../../data/cards/use-cards-due';
import { useClasses } from '../../data/class-list';
import { useInbox } from '../../data/inbox';
import { t } from '../../i18n';
import { Screen } from '../../ui/Screen';
import { ContinueReading, Library } from '../library';

const Today = lazy(() => import('./Today'));

export function HomeScreen(): ReactNode {
  const isInClass = useClasses().list?.classes.some(({ role }) => role !== 'admin');
  const hasNews = Boolean(useInbox().page?.unread);
  const hasCards = useCardsDue().due > 0;
  return (
    <Screen title={t('Home')}>
      <Suspense>{(isInClass || hasNews || hasCards) && <Today />}</Suspense>
      <ContinueReading />
      <Library />
    </Screen>
  );
}
