import { indexText, locate, locateSection, readDom } from '@postil/anchoring';
import type { Target } from '@postil/annotations';
import type { OpenArchive } from '../archives/open-archive';

/** Which of these places, all on one page, are not in the archive. Rejects when the page cannot be had. */
export async function findLostPlaces(
  archive: OpenArchive,
  path: string,
  places: Target[],
): Promise<Set<Target>> {
  const page = await archive.read(path);
  if (!page) return new Set(places);
  // A parsed document loads nothing and runs nothing.
  const { text, sections } = readDom(
    new DOMParser().parseFromString(new TextDecoder().decode(page.bytes), 'text/html').body,
  );
  const index = indexText(text);
  const isLost = ({ quote, section, position }: Target): boolean =>
    quote?.exact
      ? !locate(index, quote, { position, sameEdition: false })
      : section
        ? !locateSection(index, sections, section)
        : false;
  return new Set(places.filter(isLost));
}
