import type { WatchedFile, WatchedFolders } from '@postil/api-schema';
import { FolderPlus, Upload as UploadIcon, Usb } from 'lucide-react';
import type { ReactNode } from 'react';
import { useProfile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';
import { Meter } from '../../ui/Meter';
import { toastError } from '../../ui/notify';
import { messageOf } from '../../ui/use-task';
import { WhenLoaded } from './parts';
import { RemoteArchives } from './RemoteArchives';
import { startUpload, type Upload, uploadsOf } from './uploads';
import { useAdmin, useAdminSend } from './use-admin';

const UPLOAD_STATES: Record<Upload['state'], string> = {
  sending: msg('Uploading'),
  interrupted: msg('Will try again'),
  checking: msg('Checking'),
  done: msg('Added to the library'),
  failed: msg('Failed'),
};
const FILE_STATES: Record<WatchedFile['status'], string> = {
  new: msg('Will be copied'),
  queued: msg('Copying'),
  present: msg('In the library'),
  waiting: msg('Waiting'),
  declined: msg('Removed by an admin'),
};
function Uploads(): ReactNode {
  const profile = useProfile();
  const started = useStore(uploadsOf(profile));
  const start = (files: FileList | null): void =>
    [...(files ?? [])].forEach((file) => void startUpload(profile, file));
  return (
    <section className="panel stack" aria-label={t('From this device')}>
      <h2>{t('From this device')}</h2>
      <p className="muted small">
        {t(
          'Send ZIM files to the server. If the connection breaks, the upload continues from where it stopped.',
        )}
      </p>
      <div className="row">
        <label className="button primary">
          <UploadIcon size={18} aria-hidden />
          {t('Choose files')}
          <input
            type="file"
            multiple
            className="visually-hidden"
            onChange={({ currentTarget }) => {
              start(currentTarget.files);
              currentTarget.value = '';
            }}
          />
        </label>
      </div>
      <ul className="divided" hidden={started.length === 0}>
        {started.map(({ file, sentBytes, state, error }) => (
          <li key={file.name}>
            <p className="row">
              <bdi className="grow">{file.name}</bdi>
              <span className={`badge ${error ? 'warning' : 'action'}`}>{t(UPLOAD_STATES[state])}</span>
            </p>
            {(state === 'sending' || state === 'interrupted') && (
              <>
                <Meter isProgress label={file.name} fraction={sentBytes / file.size} />
                <p className="muted small">
                  {t('{done} of {size}', { done: formatBytes(sentBytes), size: formatBytes(file.size) })}
                </p>
              </>
            )}
            {error && (
              <p className="small admin-warning" role="alert">
                {error}
              </p>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}

function Folder({
  folder: { path, exists, files },
  onStop,
}: {
  folder: WatchedFolders['folders'][number];
  onStop(): void;
}): ReactNode {
  return (
    <li>
      <div className="row">
        <code className="grow">
          <bdi>{path}</bdi>
        </code>
        <Button look="quiet" onClick={onStop}>
          {t('Stop watching')}
        </Button>
      </div>
      {files.length === 0 && (
        <p className="muted small">
          {exists ? t('No archives are there now.') : t('This folder is not there now.')}
        </p>
      )}
      <ul className="stack">
        {files.map((file) => (
          <li key={file.path} className="small">
            <p className="row">
              <bdi className="grow">{file.path.replace(/.*[/\\]/, '')}</bdi>
              <span className="badge">{t(FILE_STATES[file.status])}</span>
            </p>
            {file.reason && (
              <p className="muted" dir="auto">
                {messageOf(file.reason)}
              </p>
            )}
          </li>
        ))}
      </ul>
    </li>
  );
}

function Folders(): ReactNode {
  const send = useAdminSend();
  const listing = useAdmin<WatchedFolders>('mirror/folders', { againMs: 3000 });
  const watch = (watchedFolders: string[]): Promise<void> =>
    send('PATCH', 'mirror', { watchedFolders }).then(listing.reload);
  return (
    <section className="panel stack" aria-label={t('From a USB stick or a folder')}>
      <h2>{t('From a USB stick or a folder')}</h2>
      <p className="muted small">
        {t(
          'Postil checks each archive that appears in a watched folder on the server, and copies it into the library. It waits until the file is complete, and never changes the original.',
        )}
      </p>
      <WhenLoaded from={listing}>
        {({ folders, suggestions }) => {
          const paths = folders.map(({ path }) => path);
          return (
            <>
              <div className="row">
                {suggestions.length > 0 && (
                  <Button icon={Usb} onClick={() => void watch([...paths, ...suggestions]).catch(toastError)}>
                    {t('Watch for USB sticks')}
                  </Button>
                )}
                <FormDialogButton
                  label={t('Watch a folder')}
                  title={t('Watch a folder')}
                  submit={t('Watch it')}
                  button={{ icon: FolderPlus }}
                  onSubmit={({ folder }) => watch([...paths, folder!])}
                >
                  <Field
                    name="folder"
                    label={t('Its full path on the server')}
                    required
                    autoCapitalize="none"
                    dir="ltr"
                  />
                </FormDialogButton>
              </div>
              <ul className="divided" hidden={folders.length === 0}>
                {folders.map((folder) => (
                  <Folder
                    key={folder.path}
                    folder={folder}
                    onStop={() => void watch(paths.filter((path) => path !== folder.path)).catch(toastError)}
                  />
                ))}
              </ul>
            </>
          );
        }}
      </WhenLoaded>
    </section>
  );
}

export function Import(): ReactNode {
  return (
    <div className="admin-columns">
      <Uploads />
      <Folders />
      <RemoteArchives />
    </div>
  );
}
