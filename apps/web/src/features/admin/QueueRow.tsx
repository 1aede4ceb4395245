import type { Download } from '@postil/api-schema';
import { Pause, Play, RotateCw, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { t } from '../../i18n';
import { formatBytes, formatDuration } from '../../i18n/format';
import { Button, IconButton } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Meter } from '../../ui/Meter';
import { toastError } from '../../ui/notify';
import { messageOf } from '../../ui/use-task';
import { Facts } from './parts';
import { useAdminSend } from './use-admin';

export function PriorityOptions(): ReactNode {
  return (
    <>
      <option value="high">{t('Urgent')}</option>
      <option value="normal">{t('Normal')}</option>
      <option value="low">{t('Last##priority')}</option>
    </>
  );
}

function stateOf({ state, kind, phase, error, inLibrary }: Download): string {
  if (state === 'running' && phase === 'verifying') return t('Checking');
  if (state === 'running')
    return kind === 'pack' ? t('Packing') : kind === 'archive' ? t('Downloading') : t('Copying');
  if (state === 'queued') return error ? t('Will try again') : t('Waiting');
  if (state === 'receiving') return t('Uploading');
  if (state === 'done') return inLibrary ? t('In the library') : t('Not in the library now');
  return state === 'paused' ? t('Paused') : t('Failed');
}

export function QueueRow({ download, onChange }: { download: Download; onChange(): void }): ReactNode {
  const send = useAdminSend();
  const { id, name, title, state, kind, sizeBytes, doneBytes, bytesPerSecond, secondsLeft, error } = download;
  const act = (method: string, action = '', body?: object): Promise<void> =>
    send(method, `downloads/${id}${action}`, body).then(onChange);
  const press = (method: string, action?: string) => (): void => void act(method, action).catch(toastError);
  const fraction = download.fraction ?? (sizeBytes ? doneBytes / sizeBytes : 0);
  const isDone = state === 'done';
  const size = sizeBytes === null ? undefined : formatBytes(sizeBytes);

  return (
    <li>
      <div className="grow">
        <h3 className="row">
          <bdi>{title}</bdi>
          <span className={`badge ${error ? 'warning' : state === 'running' ? 'action' : ''}`}>
            {stateOf(download)}
          </span>
        </h3>
        {!isDone && fraction > 0 && (
          <Meter
            isProgress
            label={title}
            fraction={fraction}
            tone={state === 'running' ? undefined : 'resting'}
          />
        )}
        <Facts>
          {isDone || doneBytes === 0
            ? size
            : size
              ? t('{done} of {size}', { done: formatBytes(doneBytes), size })
              : formatBytes(doneBytes)}
          {bytesPerSecond && t('{size} a second', { size: formatBytes(bytesPerSecond) })}
          {secondsLeft && t('{time} left', { time: formatDuration(secondsLeft) })}
          {name !== title && name}
        </Facts>
        {error && (
          <p className="small admin-warning" dir="auto">
            {messageOf(error)}
          </p>
        )}
        {state === 'receiving' && (
          <p className="muted small">
            {t('If this upload has stopped, choose the same file again. It continues from here.')}
          </p>
        )}
      </div>
      {isDone ? (
        <div className="row">
          {download.inLibrary && (
            <Link href={readerHref({ archive: name })} className="button">
              {t('Read')}
            </Link>
          )}
          <IconButton icon={X} label={t('Clear from this list')} onClick={press('DELETE')} />
        </div>
      ) : (
        <div className="row">
          {state !== 'receiving' && state !== 'failed' && (
            <select
              className="input compact"
              aria-label={t('Priority')}
              value={download.priority}
              onChange={(event) => void act('PATCH', '', { priority: event.target.value }).catch(toastError)}
            >
              <PriorityOptions />
            </select>
          )}
          {error && (kind !== 'upload' || state !== 'failed') && (
            <Button icon={RotateCw} onClick={press('POST', '/resume')}>
              {t('Try again')}
            </Button>
          )}
          {state === 'paused' && (
            <Button icon={Play} onClick={press('POST', '/resume')}>
              {t('Resume')}
            </Button>
          )}
          {(state === 'running' || state === 'queued') && (
            <Button icon={Pause} onClick={press('POST', '/pause')}>
              {t('Pause')}
            </Button>
          )}
          <FormDialogButton
            label={t('Cancel')}
            title={t('Cancel {title}?', { title })}
            submit={t('Cancel the download')}
            danger
            button={{ look: 'quiet' }}
            onSubmit={() => act('DELETE')}
          >
            <p>{t('The part that has been downloaded is deleted. To keep it for later, pause instead.')}</p>
            {kind === 'archive' && (
              <p>{t('If you subscribe to this work, it is downloaded again at the next check.')}</p>
            )}
          </FormDialogButton>
        </div>
      )}
    </li>
  );
}
