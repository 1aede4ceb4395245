import type { ArchiveSummary } from '@postil/api-schema';
import { successorOf } from '@postil/catalogue/opening';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { type ReaderAddress, readerHref } from '../../../data/addresses/reader-address';
import { editionsOf, staysWith, stayWith, useEditions } from '../../../data/archives/catalog';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { Notice } from '../../../ui/Notice';

/** Says that the library uses another edition, unless this one is pinned or the reader chose to stay. */
export function EditionNotice({
  summary,
  address: { path, mark },
}: {
  summary: ArchiveSummary;
  address: ReaderAddress;
}): ReactNode {
  useEditions();
  const [hasStayed, setStayed] = useState(false);
  const editions = editionsOf(summary.work);
  // The archive was opened before the admin's last switch.
  const open = editions.find(({ name }) => name === summary.name) ?? summary;
  const successor = successorOf(open, editions);
  if (!successor || hasStayed || staysWith(open.work).includes(open.name)) return null;
  // A pack's contents page is in no other edition.
  const page = open.flavour === 'pack' && path === open.mainPath ? '' : path;
  const date = successor.date || successor.name;
  function stay(): void {
    stayWith(open);
    setStayed(true);
  }
  return (
    <Notice
      action={
        <div className="row">
          <Link href={readerHref({ archive: successor.name, path: page, mark })} className="button">
            {t('Open that edition')}
          </Link>
          <Button look="quiet" onClick={stay}>
            {t('Stay with this one')}
          </Button>
        </div>
      }
    >
      {open.held
        ? t('This edition is not in use. The library uses the one of {date}.', { date })
        : t('There is a newer edition, of {date}.', { date })}
    </Notice>
  );
}
