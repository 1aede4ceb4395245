import type { ArticleInfo } from '@postil/reader-frame';
import { FileQuestion, Shuffle } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { goTo, useReaderAddress } from '../../data/addresses/reader-address';
import { copyOnDevice, refreshLibrary } from '../../data/archives/catalog';
import type { OpenArchive } from '../../data/archives/open-archive';
import { FilesNeededError } from '../../data/device/in-place';
import { deviceArchive, loadStored } from '../../data/device/stored-archives';
import { t } from '../../i18n';
import type { Loaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { toastError } from '../../ui/notify';
import { ChooseAgain, LeftOut, OtherEdition } from '../library';

export interface ArticleStateProps {
  archive: OpenArchive;
  path: string;
  article: Loaded<ArticleInfo | null | undefined>;
}

export const goToRandom = (archive: OpenArchive): void =>
  void archive.random().then(({ path }) => goTo({ archive: archive.summary.name, path }), toastError);

/** A quick load shows nothing, rather than a flash, and spends nothing on turning a spinner. */
const QUICK_MS = 400;

function Opening(): ReactNode {
  const [isSlow, setSlow] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setSlow(true), QUICK_MS);
    return () => clearTimeout(timer);
  }, []);
  return (
    isSlow && (
      <div className="article-state opening">
        <Loading label={t('Opening the article')} />
      </div>
    )
  );
}

/** Covers the frame while there is no article in it. */
export function ArticleState({
  archive,
  path,
  article: { value, error, reload },
}: ArticleStateProps): ReactNode {
  const [own, local] = [deviceArchive(archive.summary.name), copyOnDevice(archive.summary.name)];
  const { mark } = useReaderAddress();
  const elsewhere = <OtherEdition besides={archive.summary} path={path} mark={mark} isInstead />;
  // It may be the whole edition that is gone, and then the reader moves on to the current one.
  useEffect(() => void (value === null && refreshLibrary().catch(() => undefined)), [value, path]);
  if (error) {
    return (
      <div className="article-state">
        <Failure
          error={error}
          offline={
            own && !local
              ? new FilesNeededError(own).message
              : t('This article is not on this device yet. It opens when the server is back.')
          }
          onRetry={reload}
        >
          {!local && elsewhere}
          {own && !local && <ChooseAgain archive={own} onReady={loadStored} />}
        </Failure>
      </div>
    );
  }
  if (value === undefined) return <Opening />;
  const missing = (
    <EmptyState
      alert
      icon={FileQuestion}
      title={t('This page is not in the archive')}
      action={
        <div className="row left-out-actions">
          {elsewhere}
          <Button onClick={() => history.back()}>{t('Go back')}</Button>
        </div>
      }
    >
      {t('{title} has no page “{path}”. Try the search above.', { title: archive.summary.title, path })}
    </EmptyState>
  );
  return (
    <div className="article-state">
      {path && local?.pack ? (
        <LeftOut key={path} pack={local} path={path} onFetched={reload} ifNowhere={missing} />
      ) : path ? (
        missing
      ) : (
        <NothingToRead archive={archive} title={t('This archive has no main page')} />
      )}
    </div>
  );
}

interface NothingToReadProps {
  archive: OpenArchive;
  title: string;
  alert?: boolean;
}

/** Offers the ways on from a place with no text. */
export function NothingToRead({ archive, title, alert }: NothingToReadProps): ReactNode {
  const random = (
    <Button icon={Shuffle} onClick={() => goToRandom(archive)}>
      {t('Random article')}
    </Button>
  );
  return (
    <EmptyState alert={alert} icon={FileQuestion} title={title} action={random}>
      {t('Search for a title above.')}
    </EmptyState>
  );
}
