import type { ChatRequest, CloudPreview } from '@postil/api-schema';
import { CloudUpload } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Failure, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';

interface CloudDialogProps {
  request: ChatRequest;
  onConfirm(confirmation: string): void;
  onClose(): void;
}

/** The reader's own words come last, and matter most. */
const showEnd = (box: HTMLElement | null): void => void box?.scrollTo({ top: box.scrollHeight });

/** Shows every word that would leave. The server sends only a prompt that matches what it showed here. */
export function CloudDialog({ request, onConfirm, onClose }: CloudDialogProps): ReactNode {
  const { api } = useProfile();
  const {
    value: preview,
    error,
    reload,
  } = useLoaded(
    useCallback(() => api.send<CloudPreview>('POST', 'api/inference/cloud/preview', request), [api, request]),
  );
  return (
    <Dialog title={t('Send this to the cloud?')} onClose={onClose}>
      {error ? (
        <Failure error={error} offline={t('Nothing has been sent.')} onRetry={reload} />
      ) : !preview ? (
        <Loading label={t('Finding passages')} />
      ) : preview.messages.length === 0 ? (
        <Notice>{t('Nothing in the archive matches this question, so there is nothing to send.')}</Notice>
      ) : (
        <>
          <Notice warning>
            {t(
              'This text, and nothing else, will go to {host} for the model {model}. You cannot undo this.',
              {
                host: preview.host,
                model: preview.model,
              },
            )}
          </Notice>
          <div
            ref={showEnd}
            className="cloud-preview"
            role="region"
            aria-label={t('What will be sent')}
            tabIndex={0}
          >
            {preview.messages.map(({ role, content }, index) => (
              <p key={index} dir="auto" className={role === 'system' ? 'muted' : undefined}>
                {content}
              </p>
            ))}
          </div>
          <div className="row even">
            <Button onClick={onClose}>{t('Cancel')}</Button>
            <Button look="primary" icon={CloudUpload} onClick={() => onConfirm(preview.confirmation)}>
              {t('Send to the cloud')}
            </Button>
          </div>
        </>
      )}
    </Dialog>
  );
}
