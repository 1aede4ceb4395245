import { openCachedDocuments } from '@postil/documents/node';
import { findNotePlaces, readFile } from '@postil/sidecar-files';
import { describeArchive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { print, printable } from '../output';
import { readSidecarFile, warnOfSkipped } from './files';

export async function printPlaces(source: string, file: string): Promise<void> {
  const bytes = await readSidecarFile(file);
  const archive = await openArchive(source);
  try {
    const { work } = await describeArchive(archive);
    const { items, skipped } = readFile(bytes, work);
    const targets = items.map(({ draft }) => draft.reattached ?? draft.target);
    // An archive with no name of its own takes its work from its file name, which people change.
    const isNamed = targets.some((target) => target.work === work);
    if (!isNamed && targets.length > 0)
      console.error(`No annotation names the work ${work}; trying them all.`);

    const problems = new Set<string>();
    const tried = items.filter((_item, i) => !isNamed || targets[i]!.work === work);
    const found = await findNotePlaces(
      await openCachedDocuments(archive),
      tried.map(({ draft }) => draft),
      ({ message }) => problems.add(message),
    );
    const places = new Map(tried.map((item, i) => [item, found[i]]));
    for (const problem of problems) console.error(printable(problem));

    const lines = [...items, ...skipped].map(({ id }, i) => {
      const place = places.get(items[i]!);
      return `${JSON.stringify({ id, status: place ? 'attached' : 'needs-reattach', ...place })}\n`;
    });
    warnOfSkipped(skipped);
    await print(lines.join(''));
  } finally {
    await archive.close();
  }
}
