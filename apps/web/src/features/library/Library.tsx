import './library.css';
import type { ArchiveSummary } from '@postil/api-schema';
import { UnreachableError } from '@postil/sync-client';
import { foldText } from '@postil/zim/text';
import { FolderOpen, HardDrive, Library as LibraryIcon, Search, SearchX, Server } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useCallback, useState } from 'react';
import { Link } from 'wouter';
import { inOpeningOrder, isOnDevice, offered, useLibrary } from '../../data/archives/catalog';
import { workNames } from '../../data/archives/work-names';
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
import { messageOf, useTask } from '../../ui/use-task';
import { WorkCard } from './WorkCard';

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
          const written = layer.written.filter(
            ({ annotation }) => !annotation.deleted && !annotation.signal,
          ).length;
          const notes = Object.values(totalsOf(layer)).reduce((sum, count) => sum + count, written);
          if (notes > 0) counts.set(layer.record.work, (counts.get(layer.record.work) ?? 0) + notes);
        }
        return counts;
      },
      [totalsOf],
    ),
  );
}

interface Work {
  /** The edition that the card opens. */
  archive: ArchiveSummary;
  others: ArchiveSummary[];
}

function worksOf(archives: ArchiveSummary[]): Work[] {
  const byWork = new Map<string, ArchiveSummary[]>();
  for (const archive of archives)
    if (!byWork.get(archive.work)?.push(archive)) byWork.set(archive.work, [archive]);
  return [...byWork.values()]
    .map((editions) => editions.sort(inOpeningOrder))
    .map(([archive, ...others]) => ({ archive: archive!, others }))
    .sort((a, b) => a.archive.title.localeCompare(b.archive.title));
}

function Section({ title, works }: { title: string; works: Work[] }): ReactNode {
  const notes = useNotesByWork();
  if (works.length === 0) return null;
  return (
    <section className="stack" aria-label={title}>
      <h3 className="shelf-heading">{title}</h3>
      <ul className="shelf">
        {works.map(({ archive, others }) => (
          <WorkCard
            key={archive.work}
            archive={archive}
            others={others}
            notes={workNames()
              .all(archive.work)
              .reduce((sum, name) => sum + (notes.get(name) ?? 0), 0)}
          />
        ))}
      </ul>
    </section>
  );
}

/** One card for each work. */
export function Library(): ReactNode {
  const { value: library, error, reload } = useLibrary();
  const { transfers } = useStoredArchives();
  const opening = useTask();
  const [isReading, setReading] = useState(false);
  const [query, setQuery] = useState('');
  const archives = library?.archives ?? [];
  const works = worksOf(offered(archives));
  const shown = works.filter(({ archive, others }) =>
    [archive, ...others].some(({ title, description, name }) =>
      foldText(`${title} ${description} ${name}`).includes(foldText(query.trim())),
    ),
  );
  const others = shown.filter(({ archive }) => !archive.handoutId);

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
      {works.length >= FILTER_FROM && (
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
    <section className="stack library" aria-label={t('Library')}>
      <div className="row">
        <h2 className="grow">{t('Library')}</h2>
        <div className="row">{actions}</div>
      </div>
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
      <Suspense>{transfers.length > 0 && <Transfers />}</Suspense>
      {library && archives.length === 0 && (
        <EmptyState icon={LibraryIcon} title={t('No archives yet')}>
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
      <Section title={t('Handouts')} works={shown.filter(({ archive }) => archive.handoutId)} />
      <Section title={t('On this device')} works={others.filter(({ archive }) => isOnDevice(archive.name))} />
      <Section title={t('On the server')} works={others.filter(({ archive }) => !isOnDevice(archive.name))} />
      {library?.problems.map(({ file, reason }) => (
        <Notice key={file} warning>
          {reason.includes(file) ? reason : `${file}: ${reason}`}
        </Notice>
      ))}
    </section>
  );
}
