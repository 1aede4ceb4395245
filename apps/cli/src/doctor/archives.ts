import { resolve } from 'node:path';
import { findServed, libraryKindOf } from '@postil/server/library';
import { attempt, type Finding } from '@postil/server/platform';
import { openArchive } from '@postil/zim/node';

/** One line for each place, and one for each archive there that does not open. The library may be empty or not yet made. */
export async function examineArchives(
  named: string[],
  { libraryDir, dataDir }: { libraryDir: string; dataDir: string },
): Promise<Finding[]> {
  const isNamed = named.some((place) => resolve(place) === libraryDir);
  const places = isNamed ? named : [...named, libraryDir];
  const findings: Finding[] = [];
  for (const place of places) {
    let sound = 0;
    // What cannot be listed as a folder comes back as if it were an archive.
    const { archives, documents, notice } = await findServed(
      place,
      libraryKindOf(place, { libraryDir, dataDir }),
    );
    if (notice) findings.push({ state: 'warning', text: notice });
    const found = archives.filter(({ location }) => location !== libraryDir);
    for (const { location } of found) {
      const problems = await attempt(async () => {
        await (await openArchive(location)).close();
        sound++;
        return [];
      });
      findings.push(...problems);
    }
    if (documents.length > 0) {
      const count = documents.length === 1 ? '1 document' : `${documents.length} documents`;
      findings.push({ state: 'ok', text: `${place}: ${count} to serve.` });
    } else if (found.length === 0 && named.includes(place))
      findings.push({ state: 'warning', text: `There is no archive in ${place}.` });
    if (sound > 0) {
      findings.push({
        state: 'ok',
        text: `${place}: ${sound} ${sound === 1 ? 'archive opens' : 'archives open'}.`,
      });
    }
  }
  return findings;
}
