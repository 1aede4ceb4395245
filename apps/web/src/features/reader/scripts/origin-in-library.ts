import type { ArchiveSummary } from '@postil/api-schema';
import { editionsOf, sharedArchives } from '../../../data/archives/catalog';
import { handoutNamed } from '../../../data/archives/handout-list';
import type { OpenArchive } from '../../../data/archives/open-archive';

/** Anyone can give their own file the name and the UUID of a work, so only what came from the server counts. */
export function originInLibrary({ summary, libraryId }: OpenArchive): ArchiveSummary | undefined {
  if (summary.handoutId || handoutNamed(summary.name)) return undefined;
  // Some archives have an all-zero UUID.
  return editionsOf(summary.work, sharedArchives()).find(({ id }) => id === libraryId);
}
