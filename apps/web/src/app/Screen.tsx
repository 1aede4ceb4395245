import { focusByDoorstep, isFocusLost } from '@postil/reader-frame';
import { GraduationCap, Languages, Library, NotebookPen, ServerCog, UserRound, Users } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { useClasses } from '../data/class-list';
import { msg, t } from '../i18n';
import { overlay } from '../ui/overlay';
import { PaletteButton } from './commands/Overlays';
import { useProfile } from '../data/session/profile';
import { IconButton, SkipButton } from '../ui/Button';
import logo from '../ui/logo.svg';
import { SyncStatus } from './SyncStatus';

const SECTIONS = [
  { href: '/', label: msg('Library'), Icon: Library },
  { href: '/notebook', label: msg('Notebook'), Icon: NotebookPen },
  { href: '/groups', label: msg('Groups'), Icon: Users },
];
const CLASSES = { href: '/classes', label: msg('Classes'), Icon: GraduationCap };
const ADMIN = { href: '/admin', label: msg('Admin'), Icon: ServerCog };

const FIRST_PATH = window.location.pathname;
let leftFirstPath = false;
const hasNavigated = (): boolean => (leftFirstPath ||= window.location.pathname !== FIRST_PATH);

export function useDocumentTitle(title: string | undefined): void {
  useEffect(() => {
    document.title = title ? `${title} · Postil` : 'Postil';
  }, [title]);
}

export function Brand({ compact }: { compact?: boolean }): ReactNode {
  return (
    <Link href="/" className="brand" aria-label={t('Postil library')}>
      <img src={logo} alt="" width={28} height={28} />
      <span className={compact ? 'wide-only' : undefined}>Postil</span>
    </Link>
  );
}

export function AccountLink({ className = '' }: { className?: string }): ReactNode {
  const { account } = useProfile();
  return (
    <Link href={account ? '/account' : '/sign-in'} className={`button quiet account-link ${className}`}>
      <UserRound size={18} aria-hidden />
      <span className="one-line">{account?.username ?? t('Sign in')}</span>
    </Link>
  );
}

interface ScreenProps {
  title: string;
  width?: 'narrow' | 'medium';
  actions?: ReactNode;
  children: ReactNode;
}

/** The frame of every screen but the reader. */
export function Screen({ title, width, actions, children }: ScreenProps): ReactNode {
  const [location] = useLocation();
  const { account } = useProfile();
  const { list } = useClasses();
  const hasClasses = list && (list.mayCreate || list.classes.length > 0);
  const sections = [...SECTIONS, ...(hasClasses ? [CLASSES] : []), ...(account?.admin ? [ADMIN] : [])];
  const heading = useRef<HTMLHeadingElement>(null);
  useDocumentTitle(title);
  // No page loads when a link is followed, so a screen reader must be taken to the new screen.
  useEffect(() => {
    if (isFocusLost() && hasNavigated()) focusByDoorstep(() => heading.current);
  }, [location]);
  return (
    <>
      <header className="top-bar">
        <SkipButton label={t('Skip to the content')} onClick={() => heading.current?.focus()} />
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
        <SyncStatus />
        <AccountLink />
      </header>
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
    </>
  );
}
