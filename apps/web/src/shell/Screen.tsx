import { Library, NotebookPen, UserRound, Users } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation } from 'wouter';
import { useProfile } from '../session/profile';
import logo from './logo.svg';
import { SyncStatus } from './SyncStatus';

const SECTIONS = [
  { href: '/', label: 'Library', Icon: Library },
  { href: '/notebook', label: 'Notebook', Icon: NotebookPen },
  { href: '/groups', label: 'Groups', Icon: Users },
];

export function useDocumentTitle(title: string | undefined): void {
  useEffect(() => {
    document.title = title ? `${title} · Postil` : 'Postil';
  }, [title]);
}

export function Brand({ compact }: { compact?: boolean }): ReactNode {
  return (
    <Link href="/" className="brand" aria-label="Postil library">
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
      <span className="one-line">{account?.username ?? 'Sign in'}</span>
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
  useDocumentTitle(title);
  return (
    <>
      <header className="top-bar">
        <Brand />
        <nav className="sections" aria-label="Sections">
          {SECTIONS.map(({ href, label, Icon }) => (
            <Link
              key={href}
              href={href}
              className="button quiet"
              aria-current={`/${location.split('/')[1]}` === href ? 'page' : undefined}
            >
              <Icon size={18} aria-hidden />
              {label}
            </Link>
          ))}
        </nav>
        <span className="grow" />
        <SyncStatus />
        <AccountLink />
      </header>
      <main className="screen" data-width={width}>
        <div className="stack">
          <div className="row screen-heading">
            <h1 dir="auto">{title}</h1>
            {actions}
          </div>
          {children}
        </div>
      </main>
    </>
  );
}
