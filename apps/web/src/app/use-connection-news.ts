import type { Obstacle } from '@postil/sync-client';
import { useEffect } from 'react';
import { useProfile } from '../data/session/profile';
import { t, translateMessage } from '../i18n';
import { announce } from '../ui/notify';

export function explainObstacle(obstacle: Obstacle): string {
  if (obstacle.cause === 'no-socket')
    return t(
      'The server answers, but the WebSocket connection that carries notes does not work. A proxy or firewall may be blocking it. Try another network, or ask the admin to allow WebSockets.',
    );
  if (obstacle.cause === 'no-code')
    return t('Part of the app could not be loaded. Check the connection, and load the page again.');
  const reason = obstacle.reason ? ` ${translateMessage(obstacle.reason)}` : '';
  return t('The server answers, but syncing is interrupted again and again. Postil keeps trying.') + reason;
}

/** Says once that syncing has stopped and why, and once that it is back, however many tries lie between. */
export function useConnectionNews(): void {
  const { account, engine, workspace } = useProfile();
  useEffect(() => {
    if (!account) return;
    let told: string | undefined;
    return workspace.changes.subscribe(() => {
      const { connection, obstacle, isInStep } = engine;
      const trouble = connection === 'offline' ? 'offline' : obstacle?.cause;
      if (trouble === told || (!trouble && !isInStep)) return;
      told = trouble;
      if (!trouble) announce(t('The server is back.'));
      else if (obstacle) announce(explainObstacle(obstacle));
      else
        announce(
          t(
            'The server cannot be reached. Keep working: your changes are sent automatically when it is back.',
          ),
        );
    });
  }, [account, engine, workspace]);
}
