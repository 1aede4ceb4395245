import { useEffect } from 'react';
import { t } from '../i18n';
import { useProfile } from '../session/profile';
import { announce } from '../ui/Announcer';

/** Says once that the server is gone, and once that it is back, however many tries lie between. */
export function useConnectionNews(): void {
  const { account, engine, workspace } = useProfile();
  useEffect(() => {
    if (!account) return;
    let wasOffline = false;
    return workspace.changes.subscribe(() => {
      if (engine.connection !== (wasOffline ? 'online' : 'offline')) return;
      wasOffline = !wasOffline;
      announce(
        wasOffline
          ? t('The server is out of reach. Keep working: everything goes out by itself when it is back.')
          : t('The server is back.'),
      );
    });
  }, [account, engine, workspace]);
}
