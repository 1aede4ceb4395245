import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../../data/addresses/reader-address';
import { plannerHref } from '../../../data/addresses/screen-addresses';
import { sharedArchives } from '../../../data/archives/catalog';
import { editionLabel } from '../../../data/archives/edition-label';
import { packSource } from '../../../data/archives/pack-source';
import type { DeviceArchive } from '../../../data/device/records';
import { useStoredArchives } from '../../../data/device/stored-archives';
import { useProfile } from '../../../data/session/profile';
import { copyIntoStorage, removeArchive } from '../../../data/transfers/actions';
import { t } from '../../../i18n';
import { formatBytes, formatFacts } from '../../../i18n/format';
import { shell } from '../../../lib/mobile-shell';
import { Button } from '../../../ui/Button';
import { FormDialogButton } from '../../../ui/Dialog';
import { toastError } from '../../../ui/notify';
import { SavePack } from './SavePack';

function StoredArchive({ archive, isCopying }: { archive: DeviceArchive; isCopying: boolean }): ReactNode {
  const profile = useProfile();
  const { summary, pack, inPlace } = archive;
  const facts = [
    formatBytes(summary.sizeBytes),
    editionLabel(summary),
    inPlace && t('read directly from your own file'),
  ];
  return (
    <li className="row">
      <div className="storage-what">
        <Link href={readerHref({ archive: summary.name })} dir="auto">
          {summary.title}
        </Link>
        <p className="muted small">{formatFacts(facts)}</p>
      </div>
      {pack && (
        <Link href={plannerHref(summary.name)} className="button quiet">
          {packSource(archive, sharedArchives()).isNewer ? t('Update') : t('Widen')}
        </Link>
      )}
      {pack && !inPlace && !shell && <SavePack archive={archive} />}
      {inPlace && !isCopying && (
        <Button look="quiet" onClick={() => void copyIntoStorage(archive).catch(toastError)}>
          {t('Copy into Postil')}
        </Button>
      )}
      <FormDialogButton
        label={t('Remove')}
        title={t('Remove {title}?', { title: summary.title })}
        submit={t('Remove from this device')}
        danger
        button={{ look: 'quiet', icon: Trash2 }}
        onSubmit={() => removeArchive(profile, archive)}
      >
        <p className="muted">{formatFacts(facts)}</p>
        <p>{inPlace ? t('Your file and your notes on it stay.') : t('Your notes on it stay.')}</p>
      </FormDialogButton>
    </li>
  );
}

export function StoredArchives(): ReactNode {
  const { archives, transfers } = useStoredArchives();
  return (
    <section className="panel stack">
      <div className="row">
        <h2 className="grow">{t('Archives and packs')}</h2>
        <Link href="/plan" className="button">
          {t('Make a pack')}
        </Link>
      </div>
      {archives.length === 0 && (
        <p className="muted">{t('None yet. In the library, choose “Take offline” or open a file.')}</p>
      )}
      <ul className="divided">
        {archives.map((archive) => (
          <StoredArchive
            key={archive.key}
            archive={archive}
            isCopying={transfers.some(({ replaces }) => replaces === archive.key)}
          />
        ))}
      </ul>
    </section>
  );
}
