import { TriangleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { t } from '../i18n';
import { BASE_URL } from '../lib/location';
import { Button } from '../ui/Button';
import { EmptyState } from '../ui/EmptyState';
import { messageOf } from '../ui/use-task';

/** Keeps a fault in one screen from blanking the app, and from stopping the sync behind it. */
export class CrashBoundary extends Component<{ children: ReactNode }, { message?: string }> {
  override state: { message?: string } = {};

  static getDerivedStateFromError(error: unknown): { message: string } {
    return { message: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.message === undefined) return this.props.children;
    return (
      <EmptyState
        icon={TriangleAlert}
        title={t('This screen could not be shown')}
        action={
          <>
            <Button onClick={() => location.reload()}>{t('Try again')}</Button>
            <a className="button" href={BASE_URL}>
              {t('Back to the library')}
            </a>
          </>
        }
      >
        {t('Your notes are still on this device. The cause: {cause}', { cause: this.state.message })}
      </EmptyState>
    );
  }
}
