import { findArchives } from '@postil/server/library';
import { attempt, type Finding } from '@postil/server/platform';
import { openArchive } from '@postil/zim/node';

/** One line for each place, and one for each archive there that does not open. */
export async function examineArchives(places: string[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const place of places) {
    let sound = 0;
    const found = await findArchives(place);
    for (const { location } of found) {
      const problems = await attempt(async () => {
        await (await openArchive(location)).close();
        sound++;
        return [];
      });
      findings.push(...problems);
    }
    if (found.length === 0) findings.push({ state: 'warning', text: `There is no archive in ${place}.` });
    if (sound > 0) {
      findings.push({
        state: 'ok',
        text: `${place}: ${sound} ${sound === 1 ? 'archive opens' : 'archives open'}.`,
      });
    }
  }
  return findings;
}
