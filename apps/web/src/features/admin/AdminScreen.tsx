import './admin.css';
import { ShieldAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Redirect, useParams } from 'wouter';
import { useProfile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { EmptyState } from '../../ui/EmptyState';
import { Screen } from '../../ui/Screen';
import { Activity } from './Activity';
import { Backups } from './Backups';
import { Catalogues } from './Catalogues';
import { Editions } from './Editions';
import { Import } from './Import';
import { Overview } from './Overview';
import { Queue } from './Queue';

const TABS = [
  { path: '', label: msg('Overview'), Tab: Overview },
  { path: 'catalogue', label: msg('Catalogue'), Tab: Catalogues },
  { path: 'import', label: msg('Upload'), Tab: Import },
  { path: 'queue', label: msg('Queue'), Tab: Queue },
  { path: 'editions', label: msg('Editions'), Tab: Editions },
  { path: 'backups', label: msg('Backups'), Tab: Backups },
  { path: 'activity', label: msg('Activity'), Tab: Activity },
];

export function AdminScreen(): ReactNode {
  const { account } = useProfile();
  const { tab = '' } = useParams();
  const open = TABS.find(({ path }) => path === tab);
  if (!open) return <Redirect to="/admin" replace />;
  if (!account?.admin) {
    const signIn = (
      <Link href="/sign-in" className="button primary">
        {t('Sign in')}
      </Link>
    );
    return (
      <Screen title={t('Admin')}>
        <EmptyState
          icon={ShieldAlert}
          title={t('Only an admin of this server can open this')}
          action={!account && signIn}
        />
      </Screen>
    );
  }
  return (
    <Screen title={t('Admin')}>
      <nav className="admin-tabs" aria-label={t('Admin')}>
        {TABS.map(({ path, label }) => (
          <Link
            key={path}
            href={path ? `/admin/${path}` : '/admin'}
            className="button quiet"
            aria-current={path === tab ? 'page' : undefined}
          >
            {t(label)}
          </Link>
        ))}
        <Link href="/models" className="button quiet">
          {t('Models')}
        </Link>
      </nav>
      <open.Tab />
    </Screen>
  );
}
