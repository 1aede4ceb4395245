import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { myArchives } from '../../data/device/stored-archives';
import { t } from '../../i18n';

/** When the server's edition is out of reach, leads to the same page in one on the device. */
export function OtherCopy({ work, path }: { work: string; path: string }): ReactNode {
  const copy = myArchives().find(({ summary }) => summary.work === work);
  if (!copy) return null;
  return (
    <Link href={readerHref({ archive: copy.summary.name, path })} className="button primary" replace>
      {t('Open the copy on this device')}
    </Link>
  );
}
