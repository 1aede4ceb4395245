import { MonitorDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { useServerInfo } from '../../data/server-info';
import { useProfile } from '../../data/session/profile';
import { StorageScreen } from '../../features/library';
import { t } from '../../i18n';
import { BASE_PATH } from '../../lib/location';
import { shell } from '../../lib/mobile-shell';
import { useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { installOffer, startsOffline } from './installation';

function PlainHttp(): ReactNode {
  const { workspace } = useProfile();
  const https = useServerInfo().value?.https;
  return (
    <>
      <p>
        {t(
          'This server uses plain HTTP. Reading, notes and downloads work, and continue to work while this tab stays open.',
        )}
      </p>
      <p className="muted">
        {t(
          'HTTPS is needed to install Postil, to start it with no network, to record voice notes, and to stop the browser clearing its storage.',
        )}
      </p>
      {!https && <p className="muted">{t('The server’s admin can turn HTTPS on.')}</p>}
      {https && (
        <>
          {https.authority && (
            <p className="muted small">
              {t(
                'First install this server’s certificate on this device. Your admin can confirm its fingerprint:',
              )}{' '}
              <code dir="ltr">{https.authority}</code>
            </p>
          )}
          <Notice warning>
            {workspace.holdsOnlyCopy &&
              t(
                'The browser keeps separate data for the HTTPS address. Sign in and let your notes sync before you switch.',
              )}
          </Notice>
          <div className="row">
            {https.authority && (
              <a className="button" href={`${BASE_PATH}/api/server/authority.crt`}>
                {t('Get the certificate')}
              </a>
            )}
            <a className="button primary" href={`https://${location.hostname}:${https.port}${BASE_PATH}/`}>
              {t('Switch to HTTPS')}
            </a>
          </div>
        </>
      )}
    </>
  );
}

function Secure(): ReactNode {
  const ready = useStore(startsOffline);
  const offer = useStore(installOffer);
  const isInstalled = matchMedia('(display-mode: standalone)').matches;
  return (
    <>
      <p role="status">
        {ready
          ? t('Postil is kept on this device, and starts with no network.')
          : t('Postil is not kept on this device yet, so it needs the server to start.')}
      </p>
      {offer ? (
        <div className="row">
          <Button
            icon={MonitorDown}
            onClick={() => void offer.prompt().finally(() => installOffer.set(undefined))}
          >
            {t('Install Postil')}
          </Button>
        </div>
      ) : (
        !isInstalled && (
          <p className="muted">
            {t(
              'To give Postil its own icon, choose “Install” or “Add to Home Screen” in the browser’s menu.',
            )}
          </p>
        )
      )}
    </>
  );
}

export const StorageAndInstalling = (): ReactNode => (
  <StorageScreen>
    <Installing />
  </StorageScreen>
);

function Installing(): ReactNode {
  if (shell) return null;
  return (
    <section className="panel stack">
      <h2>{t('Starting with no network')}</h2>
      {isSecureContext ? <Secure /> : <PlainHttp />}
    </section>
  );
}
