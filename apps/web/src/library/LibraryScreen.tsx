import './library.css';
import type { Workspace } from '@postil/sync-client';
import { Library, SearchX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useLibrary } from '../archives/catalog';
import { useWorkspace } from '../session/profile';
import { Screen } from '../shell/Screen';
import { fold } from '../state/format';
import { Button } from '../ui/Button';
import { EmptyState, Failure, Loading } from '../ui/EmptyState';
import { Notice } from '../ui/Notice';
import { ArchiveCard } from './ArchiveCard';

/** A shorter shelf is taken in at a glance. */
const FILTER_FROM = 7;

function countNotesByWork(workspace: Workspace): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { layer, annotation } of workspace.entries()) {
    if (!annotation.deleted) counts.set(layer.record.work, (counts.get(layer.record.work) ?? 0) + 1);
  }
  return counts;
}

export function LibraryScreen(): ReactNode {
  const { value: library, error, reload } = useLibrary();
  const notes = useWorkspace(countNotesByWork);
  const [query, setQuery] = useState('');
  const archives = library?.archives ?? [];
  const shown = archives
    .filter(({ title, description, name }) =>
      fold(`${title} ${description} ${name}`).includes(fold(query.trim())),
    )
    .sort((a, b) => a.title.localeCompare(b.title) || b.date.localeCompare(a.date));
  const filter = archives.length >= FILTER_FROM && (
    <input
      type="search"
      className="input library-filter"
      aria-label="Find an archive"
      placeholder="Find an archive"
      value={query}
      onChange={(event) => setQuery(event.target.value)}
    />
  );
  return (
    <Screen title="Library" actions={filter}>
      {!library &&
        (error ? (
          <Failure
            error={error}
            offline="The library shows here once this device has reached it."
            onRetry={reload}
          />
        ) : (
          <Loading label="Loading the library" />
        ))}
      {library && Boolean(error) && (
        <Notice warning action={<Button onClick={reload}>Try again</Button>}>
          The server is out of reach. Articles that you have read before still open.
        </Notice>
      )}
      {library && archives.length === 0 && (
        <EmptyState icon={Library} title="No archives yet">
          Start the server with a <code>.zim</code> file, or put one in its library folder.
        </EmptyState>
      )}
      {archives.length > 0 && shown.length === 0 && <EmptyState icon={SearchX} title="No archive matches" />}
      <ul className="shelf">
        {shown.map((archive) => (
          <ArchiveCard key={archive.name} archive={archive} notes={notes.get(archive.work) ?? 0} />
        ))}
      </ul>
      {library?.problems.map(({ file, reason }) => (
        <Notice key={file} warning>
          {reason.includes(file) ? reason : `${file}: ${reason}`}
        </Notice>
      ))}
    </Screen>
  );
}
