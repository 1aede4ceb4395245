import { BookX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useReaderAddress } from '../../data/addresses/reader-address';
import { isOnDevice, knownArchives } from '../../data/archives/catalog';
import { handoutNamed } from '../../data/archives/handout-list';
import { groupEdition } from '../../data/archives/pinned-edition';
import { FilesNeededError } from '../../data/device/in-place';
import { t } from '../../i18n';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Screen } from '../../ui/Screen';
import { FilesNeeded, HandoutArriving } from '../library';
import type { ReaderAddons } from './addons';
import { Reader } from './Reader';
import { useArchive } from './use-archive';

export function ReaderScreen({ addons }: { addons: ReaderAddons }): ReactNode {
  const address = useReaderAddress();
  // A link to a group's note names only the work, and opens the edition that the group reads.
  const isWork = !knownArchives().some(({ name }) => name === address.archive);
  const ofGroup =
    isWork && address.mark ? groupEdition(address.mark.split('/')[0]!, address.archive) : undefined;
  const { value: archive, error, reload } = useArchive(ofGroup ?? address.archive);
  const handout = handoutNamed(address.archive);
  if (handout && !isOnDevice(handout.archive.name))
    return (
      <>
        <addons.TopBar />
        <HandoutArriving handout={handout} />
      </>
    );
  if (archive)
    return <Reader key={archive.summary.name} archive={archive} address={address} addons={addons} />;
  if (archive === undefined && !error) return <Loading label={t('Opening the archive')} />;
  return (
    <>
      <addons.TopBar />
      <Screen title={t('Archive')} width="medium">
        {error instanceof FilesNeededError ? (
          <FilesNeeded error={error} onReady={reload} />
        ) : error ? (
          <Failure
            error={error}
            offline={t('This archive has not been opened on this device yet.')}
            onRetry={reload}
          />
        ) : (
          <EmptyState
            icon={BookX}
            title={t('This archive is not in the library')}
            action={
              <Link href="/notebook" className="button">
                {t('Open the notebook')}
              </Link>
            }
          >
            {t('The library has nothing called “{name}”. Any notes on it are still in the notebook.', {
              name: address.archive,
            })}
          </EmptyState>
        )}
      </Screen>
    </>
  );
}
