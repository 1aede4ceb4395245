import { CircleCheck, Download } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { isOnDevice } from '../../../data/archives/catalog';
import { bookGroup, booksUnderWay, keepBook } from '../../../data/archives/kept-books';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatPercent } from '../../../i18n/format';
import { useStore } from '../../../lib/store';
import { useLoaded } from '../../../lib/use-loaded';
import { Button } from '../../../ui/Button';
import { toast, toastError } from '../../../ui/notify';

interface KeepBookProps {
  archive: OpenArchive;
  path: string;
  isCourse?: boolean;
}

/** Fetches all of a book on the server, to be read with no network, or lets it go again. */
export function KeepBook({ archive, path, isCourse }: KeepBookProps): ReactNode {
  const { pages } = useProfile();
  const group = bookGroup(archive, path);
  const share = useStore(booksUnderWay)[group];
  const isBusy = share !== undefined;
  const { value: isKept, reload } = useLoaded(
    useCallback(async () => !isBusy && (await pages.keptGroups()).has(group), [pages, group, isBusy]),
  );
  if (isOnDevice(archive.summary.name)) return null;

  async function toggle(): Promise<void> {
    if (isKept) await pages.release((each) => each === group);
    else await keepBook(pages, archive, path);
    reload();
    if (isCourse)
      toast(
        isKept
          ? t('These pages are no longer kept offline.')
          : t('These pages now open offline. Their videos still need the server.'),
      );
    else toast(isKept ? t('This book is no longer kept offline.') : t('The whole book now opens offline.'));
  }
  return (
    <Button
      look="quiet"
      icon={isKept ? CircleCheck : Download}
      disabled={isBusy || isKept === undefined}
      onClick={(event) => {
        // The outline stays open, to show the progress.
        event.stopPropagation();
        toggle().catch(toastError);
      }}
    >
      {isBusy
        ? t('Fetching the book: {share}', { share: formatPercent(share) })
        : isKept
          ? t('Stop keeping offline')
          : isCourse
            ? t('Keep the text offline')
            : t('Keep book offline')}
    </Button>
  );
}
