import { Bell } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { useInbox } from '../data/inbox';
import { useProfile } from '../data/session/profile';
import { t } from '../i18n';
import { formatNumber } from '../i18n/format';

const MOST_SHOWN = 99;

/** With `onlyIfUnread` it keeps out of a bar that is short of room. */
export function InboxLink({ onlyIfUnread = false }: { onlyIfUnread?: boolean }): ReactNode {
  const [location] = useLocation();
  const { account } = useProfile();
  const unread = useInbox().page?.unread ?? 0;
  if (!account || (onlyIfUnread && unread === 0)) return null;
  const label = unread > 0 ? t('Inbox, {count, plural, other {# unread}}', { count: unread }) : t('Inbox');
  return (
    <Link
      href="/inbox"
      className="button quiet inbox-button"
      aria-label={label}
      title={label}
      aria-current={location === '/inbox' ? 'page' : undefined}
    >
      <Bell size={18} aria-hidden />
      {unread > 0 && (
        <span className="unread-count">
          {formatNumber(Math.min(unread, MOST_SHOWN))}
          {unread > MOST_SHOWN && '+'}
        </span>
      )}
    </Link>
  );
}
