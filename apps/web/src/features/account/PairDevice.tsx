import type { Pairing } from '@postil/api-schema';
import { ApiError } from '@postil/sync-client';
import { QrCode as QrIcon } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { useLinkBase } from '../../data/server-info';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { keepLoading } from '../../lib/keep-loading';
import { useLoaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Failure, Loading } from '../../ui/EmptyState';
import { Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { QrCode } from '../../ui/QrCode';

const POLL_MS = 1500;

function PairingDialog({ onClose }: { onClose(): void }): ReactNode {
  const { api } = useProfile();
  const base = useLinkBase();
  const { value, error, reload } = useLoaded(
    useCallback(() => api.send<Pairing>('POST', 'api/auth/pairing', {}), [api]),
  );
  const code = value?.code;

  useEffect(() => {
    if (!code) return;
    const check = (): Promise<void> => api.send('POST', 'api/auth/pairing/preview', { code });
    // Once it is used or too old there is nothing left to show.
    return keepLoading(check, { afterMs: POLL_MS, againMs: POLL_MS }, ({ error: failure }) => {
      if (failure instanceof ApiError && failure.status === 410) onClose();
    });
  }, [api, code, onClose]);
  useEffect(() => () => void api.send('DELETE', 'api/auth/pairing').catch(() => undefined), [api]);

  const link = `${base?.url}pair#${code}`;
  return (
    <Dialog title={t('Sign in another device')} onClose={onClose}>
      {value && base ? (
        <>
          <QrCode text={link} label={t('QR code that signs a device in')} />
          <p>
            {t(
              'Scan this with the other device’s camera. It works once, for {minutes, plural, one {# minute} other {# minutes}}. Whoever scans it is signed in as you.',
              { minutes: Math.round(value.expiresInSeconds / 60) },
            )}
          </p>
          <Field label={t('Sign-in link')} value={link} dir="ltr" readOnly />
          <Notice warning>
            {base.isUnreachable && t('Other devices cannot reach this server. Start it with --host 0.0.0.0.')}
          </Notice>
        </>
      ) : error ? (
        <Failure error={error} offline={t('Connect to the server to get a code.')} onRetry={reload} />
      ) : (
        <Loading label={t('Making a code')} />
      )}
    </Dialog>
  );
}

export function PairDevice({ onDone }: { onDone(): void }): ReactNode {
  const [open, setOpen] = useState(false);
  const close = useCallback(() => {
    setOpen(false);
    onDone();
  }, [onDone]);
  return (
    <div className="row">
      <Button icon={QrIcon} onClick={() => setOpen(true)}>
        {t('Sign in another device')}
      </Button>
      {open && <PairingDialog onClose={close} />}
    </div>
  );
}
