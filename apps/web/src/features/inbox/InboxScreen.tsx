import { UnreachableError } from '@postil/sync-client';
import { CheckCheck, Inbox } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'wouter';
import { useLibrary } from '../../data/archives/catalog';
import {
  fetchInbox,
  type InboxPage,
  markAllRead,
  refreshInbox,
  useInbox,
  useWithReadings,
} from '../../data/inbox';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { messageOf, useTask } from '../../ui/use-task';
import { InboxList } from './InboxList';

/** The pages after the newest. They are not kept on the device. */
function Older({ after }: { after: InboxPage }): ReactNode {
  const profile = useProfile();
  const [pages, setPages] = useState<InboxPage[]>([]);
  const task = useTask();
  const items = useWithReadings()(pages.flatMap((page) => page.items));
  const cursor = (pages.at(-1) ?? after).next;
  const more = (): void =>
    task.run(async () => setPages([...pages, await fetchInbox(profile, { cursor: cursor! })]));
  return (
    <>
      {items.length > 0 && <InboxList items={items} />}
      <Notice warning>{task.error}</Notice>
      {cursor && (
        <Button disabled={task.busy} onClick={more}>
          {t('Show older items')}
        </Button>
      )}
    </>
  );
}

function Items(): ReactNode {
  const profile = useProfile();
  const { page, error } = useInbox();
  const reload = (): void => void refreshInbox(profile);
  useEffect(() => void refreshInbox(profile), [profile]);
  useEffect(() => profile.engine.watchGroups(), [profile]);
  if (!page)
    return error ? (
      <Failure
        error={error}
        offline={t('Your inbox will show here when this device can reach the server.')}
        onRetry={reload}
      />
    ) : (
      <Loading label={t('Loading')} />
    );
  return (
    <>
      {Boolean(error) && (
        <Notice warning action={<Button onClick={reload}>{t('Try again')}</Button>}>
          {error instanceof UnreachableError
            ? t('The server cannot be reached. This is your inbox as this device last saw it.')
            : messageOf(error)}
        </Notice>
      )}
      {page.items.length > 0 ? (
        <InboxList items={page.items} />
      ) : (
        <EmptyState icon={Inbox} title={t('Nothing here yet')}>
          {t('Replies to your notes, notes that name you with @, feedback and new assignments come here.')}
        </EmptyState>
      )}
      <Older key={page.stamp} after={page} />
    </>
  );
}

export function InboxScreen(): ReactNode {
  useLibrary();
  const profile = useProfile();
  const unread = useInbox().page?.unread ?? 0;
  const actions = unread > 0 && (
    <Button icon={CheckCheck} onClick={() => markAllRead(profile)}>
      {t('Mark all as read')}
    </Button>
  );
  const signIn = (
    <Link href="/sign-in" className="button primary">
      {t('Sign in')}
    </Link>
  );
  return (
    <Screen title={t('Inbox')} width="medium" actions={actions}>
      {profile.account ? (
        <Items />
      ) : (
        <EmptyState icon={Inbox} title={t('Sign in to get replies from other people')} action={signIn} />
      )}
    </Screen>
  );
}
