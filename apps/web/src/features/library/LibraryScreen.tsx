import './library.css';
import type { ArchiveSummary } from '@postil/api-schema';
import { UnreachableError } from '@postil/sync-client';
import { foldText } from '@postil/zim/text';
import { FolderOpen, HardDrive, Library, Search, SearchX, Server } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useCallback, useState } from 'react';
import { Link } from 'wouter';
import { isOnDevice, useLibrary } from '../../data/archives/catalog';
import { chooseFiles, openFiles } from '../../data/device/choose-files';
import { useStoredArchives } from '../../data/device/stored-archives';
import { useOthersTotals } from '../../data/notes/use-others';
import { useWorkspace } from '../../data/session/profile';
import { rich, t } from '../../i18n';
import { shell } from '../../lib/mobile-shell';
import { Button } from '../../ui/Button';
import { useCommands } from '../../ui/commands';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { messageOf, useTask } from '../../ui/use-task';
import { ArchiveCard } from './ArchiveCard';
import { ContinueReading } from './ContinueReading';

const Transfers = lazy(() => import('./Transfers'));

/** A shorter list needs no filter. */
const FILTER_FROM = 7;

function useNotesByWork(): Map<string, number> {
  const totalsOf = useOthersTotals();
  return useWorkspace(
    useCallback(
      ({ layers }) => {
        const counts = new Map<string, number>();
        for (const layer of layers.values()) {
          const written = layer.written.filter(({ annotation }) => !annotation.deleted).length;
          const notes = Object.values(totalsOf(layer)).reduce((sum, count) => sum + count, written);
          if (notes > 0) counts.set(layer.record.work, (counts.get(layer.record.work) ?? 0) + notes);
        }
        return counts;
      },
      [totalsOf],
    ),
  );
}

function Section({ title, archives }: { title: string; archives: ArchiveSummary[] }): ReactNode {
  const notes = useNotesByWork();
  if (archives.length === 0) return null;
  return (
    <section className="stack" aria-label={title}>
      <h2 className="shelf-heading">{title}</h2>
      <ul className="shelf">
        {archives.map((archive) => (
          <ArchiveCard key={archive.name} archive={archive} notes={notes.get(archive.work) ?? 0} />
        ))}
      </ul>
    </section>
  );
}

export function LibraryScreen(): ReactNode {
  const { value: library, error, reload } = useLibrary();
  const { transfers } = useStoredArchives();
  const opening = useTask();
  const [isReading, setReading] = useState(false);
  const [query, setQuery] = useState('');
  const archives = library?.archives ?? [];
  const shown = archives
    .filter(({ title, description, name }) =>
      foldText(`${title} ${description} ${name}`).includes(foldText(query.trim())),
    )
    .sort((a, b) => a.title.localeCompare(b.title) || b.date.localeCompare(a.date));
  const others = shown.filter(({ handoutId }) => !handoutId);

  const openFile = (): void =>
    opening.run(async () => {
      const chosen = await chooseFiles();
      setReading(true);
      await openFiles(chosen).finally(() => setReading(false));
    });
  useCommands(() => [{ label: t('Open a file'), icon: FolderOpen, run: openFile }]);

  const actions = (
    <>
      <Link href="/find" className="button" aria-label={t('Search')}>
        <Search size={18} aria-hidden />
        <span className="wide-only">{t('Search')}</span>
      </Link>
      <Button icon={FolderOpen} onClick={openFile}>
        {t('Open a file')}
      </Button>
      <Link href="/storage" className="button">
        <HardDrive size={18} aria-hidden />
        {t('Storage')}
      </Link>
      {shell && (
        <Link href="/server" className="button" aria-label={t('Server')}>
          <Server size={18} aria-hidden />
        </Link>
      )}
      {archives.length >= FILTER_FROM && (
        <input
          type="search"
          className="input library-filter"
          aria-label={t('Find an archive')}
          placeholder={t('Find an archive')}
          value={query}
          onChange={(event) => setQuery(event.target.value)}
        />
      )}
    </>
  );
  return (
    <Screen title={t('Library')} actions={actions}>
      <Notice warning>{opening.error}</Notice>
      <Notice>{isReading && `${t('Opening')}…`}</Notice>
      {!library &&
        (error ? (
          <Failure
            error={error}
            offline={t('The library will show here when this device can reach the server.')}
            onRetry={reload}
          />
        ) : (
          <Loading label={t('Loading the library')} />
        ))}
      {library && Boolean(error) && (
        <Notice warning action={<Button onClick={reload}>{t('Try again')}</Button>}>
          {error instanceof UnreachableError
            ? t(
                'The server cannot be reached. You can still open what is on this device, and what you have read before.',
              )
            : messageOf(error)}
        </Notice>
      )}
      {!query && <ContinueReading />}
      <Suspense>{transfers.length > 0 && <Transfers />}</Suspense>
      {library && archives.length === 0 && (
        <EmptyState icon={Library} title={t('No archives yet')}>
          {rich(
            'Open a <code>.zim</code>, PDF, EPUB, HTML or Markdown file from this device, or put one in the server’s library folder.',
            {
              code: (text) => <code>{text}</code>,
            },
          )}
        </EmptyState>
      )}
      {archives.length > 0 && shown.length === 0 && (
        <EmptyState icon={SearchX} title={t('No archive matches')} />
      )}
      <Section title={t('Handouts')} archives={shown.filter(({ handoutId }) => handoutId)} />
      <Section title={t('On this device')} archives={others.filter(({ name }) => isOnDevice(name))} />
      <Section title={t('On the server')} archives={others.filter(({ name }) => !isOnDevice(name))} />
      {library?.problems.map(({ file, reason }) => (
        <Notice key={file} warning>
          {reason.includes(file) ? reason : `${file}: ${reason}`}
        </Notice>
      ))}
    </Screen>
  );
}
