import { FolderOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { readerHref, useReaderAddress } from '../../data/addresses/reader-address';
import { editionsOf, findArchive, sharedArchives } from '../../data/archives/catalog';
import type { FilesNeededError } from '../../data/device/in-place';
import { t } from '../../i18n';
import { EmptyState } from '../../ui/EmptyState';
import ChooseAgain from './ChooseAgain';

/** Asks for an in-place archive's files again, and offers the server's edition meanwhile. */
export default function FilesNeeded({
  error,
  onReady,
}: {
  error: FilesNeededError;
  onReady(): void;
}): ReactNode {
  const address = useReaderAddress();
  const { id, work } = error.archive.summary;
  const editions = editionsOf(work, sharedArchives());
  const served = findArchive(editions, id) ?? findArchive(editions, work);
  return (
    <EmptyState
      icon={FolderOpen}
      title={error.message}
      action={
        <div className="row left-out-actions">
          <ChooseAgain archive={error.archive} onReady={onReady} />
          {served && (
            <Link href={readerHref({ ...address, archive: served.name })} className="button" replace>
              {t('Read it on the server')}
            </Link>
          )}
        </div>
      }
    >
      {t(
        'A browser loses access to your files when it closes. To avoid this, copy the archive into Postil on the storage screen.',
      )}
    </EmptyState>
  );
}
