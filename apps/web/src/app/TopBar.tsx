import { GraduationCap, House, Languages, NotebookPen, ServerCog, UserRound, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { useClasses } from '../data/class-list';
import { useProfile } from '../data/session/profile';
import { msg, t } from '../i18n';
import { Brand } from '../ui/Brand';
import { IconButton, SkipButton } from '../ui/Button';
import { overlay } from '../ui/overlay';
import { PaletteButton } from '../ui/PaletteButton';
import { focusScreenHeading } from '../ui/Screen';
import { InboxLink } from './InboxLink';
import { SyncStatus } from './SyncStatus';

const SECTIONS = [
  { href: '/', label: msg('Home'), Icon: House },
  { href: '/notebook', label: msg('Notebook'), Icon: NotebookPen },
  { href: '/groups', label: msg('Groups'), Icon: Users },
];
const CLASSES = { href: '/classes', label: msg('Classes'), Icon: GraduationCap };
const ADMIN = { href: '/admin', label: msg('Admin'), Icon: ServerCog };

export function AccountLink({ className = '' }: { className?: string }): ReactNode {
  const { account } = useProfile();
  return (
    <Link href={account ? '/account' : '/sign-in'} className={`button quiet account-link ${className}`}>
      <UserRound size={18} aria-hidden />
      <span className="one-line">{account?.username ?? t('Sign in')}</span>
    </Link>
  );
}

/** Above every screen but an open archive, which has a bar of its own. */
export function TopBar(): ReactNode {
  const [location] = useLocation();
  const { account } = useProfile();
  const { list } = useClasses();
  const hasClasses = list && (list.mayCreate || list.classes.length > 0);
  const sections = [...SECTIONS, ...(hasClasses ? [CLASSES] : []), ...(account?.admin ? [ADMIN] : [])];
  return (
    <header className="top-bar">
      <SkipButton label={t('Skip to the content')} onClick={focusScreenHeading} />
      <Brand />
      <nav className="sections" aria-label={t('Sections')}>
        {sections.map(({ href, label, Icon }) => (
          <Link
            key={href}
            href={href}
            className="button quiet"
            aria-current={`/${location.split('/')[1]}` === href ? 'page' : undefined}
          >
            <Icon size={18} aria-hidden />
            {t(label)}
          </Link>
        ))}
      </nav>
      <span className="grow" />
      <PaletteButton />
      <IconButton
        icon={Languages}
        label={t('Language')}
        aria-haspopup="dialog"
        onClick={() => overlay.set('language')}
      />
      <InboxLink />
      <SyncStatus />
      <AccountLink />
    </header>
  );
}
