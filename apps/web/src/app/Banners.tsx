import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useRoute } from 'wouter';
import { signInEnded } from '../data/session/account';
import { useProfile, useWorkspaceVersion } from '../data/session/profile';
import { t } from '../i18n';
import { useStore } from '../lib/store';
import { Button, IconButton } from '../ui/Button';
import { Notice } from '../ui/Notice';
import { CameBackNotice } from './CameBackNotice';
import { UpdateNotice } from './install/UpdateNotice';
import { explainNotSaved } from './storage-failure';
import { useConnectionNews } from './use-connection-news';

/** What must stay in sight on every screen. */
export function Banners(): ReactNode {
  const { workspace, account, pendingPick } = useProfile();
  const pick = useStore(pendingPick);
  const wasSignedOut = useStore(signInEnded);
  const [signingIn] = useRoute('/sign-in');
  useWorkspaceVersion();
  useConnectionNews();
  const failure = workspace.storageFailure;
  return (
    <div className="app-banners">
      {failure && (
        <Notice
          warning
          action={
            <Link href="/notebook" className="button">
              {t('Export from the notebook')}
            </Link>
          }
        >
          {explainNotSaved(failure, workspace.holdsOnlyCopy)}
        </Notice>
      )}
      {wasSignedOut && !account && !signingIn && (
        <Notice
          warning
          action={
            <>
              <Link href="/sign-in" className="button">
                {t('Sign in again')}
              </Link>
              <IconButton icon={X} label={t('Dismiss')} onClick={() => signInEnded.set(false)} />
            </>
          }
        >
          {t(
            'You were signed out. Your notes, including unsent ones, are hidden until you sign in here again.',
          )}
        </Notice>
      )}
      <CameBackNotice />
      <UpdateNotice />
      {pick && (
        <Notice action={<Button onClick={() => pendingPick.set(undefined)}>{t('Cancel')}</Button>}>
          {pick.purpose === 'link'
            ? t('Open any article and select the passage to link to.')
            : t('Select the passage where this note belongs.')}
        </Notice>
      )}
    </div>
  );
}
