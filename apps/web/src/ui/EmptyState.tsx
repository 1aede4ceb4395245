import { ApiError, UnreachableError } from '@postil/sync-client';
import { CloudOff, LockKeyhole, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { t } from '../i18n';
import { Button } from './Button';
import { messageOf } from './use-task';

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  /** It takes the place of something that was asked for, so a screen reader must say it. */
  alert?: boolean;
  action?: ReactNode;
  children?: ReactNode;
}

export function EmptyState({ icon: Icon, title, alert, action, children }: EmptyStateProps): ReactNode {
  return (
    <div className="empty-state" role={alert ? 'alert' : undefined}>
      <Icon size={32} strokeWidth={1.5} aria-hidden />
      <h2>{title}</h2>
      {children && <p className="muted">{children}</p>}
      {action && <div className="row">{action}</div>}
    </div>
  );
}

export function Loading({ label }: { label: string }): ReactNode {
  return (
    <div className="empty-state" role="status">
      <div className="loading-bar" />
      <p className="muted small">{label}…</p>
    </div>
  );
}

interface FailureProps {
  error: unknown;
  /** What being offline means here. */
  offline: string;
  onRetry(): void;
  /** Other things to do about it. */
  children?: ReactNode;
}

export function Failure({ error, offline, onRetry, children }: FailureProps): ReactNode {
  if (error instanceof ApiError && error.status === 401) {
    const signIn = (
      <Link href="/sign-in" className="button primary">
        {t('Sign in')}
      </Link>
    );
    return (
      <EmptyState
        icon={LockKeyhole}
        title={t('Only people who are signed in can see this')}
        action={signIn}
      />
    );
  }
  const retry = (
    <>
      <Button onClick={onRetry}>{t('Try again')}</Button>
      {children}
    </>
  );
  return error instanceof UnreachableError ? (
    <EmptyState alert icon={CloudOff} title={t('The server cannot be reached')} action={retry}>
      {offline}
    </EmptyState>
  ) : (
    <EmptyState alert icon={TriangleAlert} title={t('That did not work')} action={retry}>
      {messageOf(error)}
    </EmptyState>
  );
}
