import type { ContentsEntry } from '../document';
import { breather } from '../in-slices';
import { LIMITS } from '../limits';
import { resolveReference } from '../references';
import { attributeOf, childrenOf, descendants, readXml, titleIn, type XmlElement } from './xml';
import type { ZipFile } from './zip';

const DEEPEST_LEVEL = 8;

interface Listed {
  label?: XmlElement;
  level: number;
  href: string;
}

async function toEntries(from: ZipFile, listed: Listed[]): Promise<ContentsEntry[]> {
  let kept = listed;
  for (let deepest = DEEPEST_LEVEL; kept.length > LIMITS.contentsInEpub && deepest > 1; deepest--)
    kept = kept.filter(({ level }) => level < deepest);
  const entries: ContentsEntry[] = [];
  const breathe = breather();
  for (const { label, level, href } of kept.slice(0, LIMITS.contentsInEpub)) {
    await breathe();
    const title = titleIn(label);
    const { paths, fragment } = resolveReference({ href, from: from.name });
    if (title)
      entries.push({ title, level, ...(href && { path: paths.at(-1) }), ...(fragment && { fragment }) });
  }
  return entries;
}

/** EPUB 3 has its contents as nested lists in a page. Paths are those within the zip. */
export async function readNavigation(file: ZipFile): Promise<ContentsEntry[]> {
  const navs = descendants(await readXml(file), 'nav');
  const isContents = (nav: XmlElement): boolean =>
    /\btoc\b/.test(attributeOf(nav, 'type') + attributeOf(nav, 'role'));
  const walk = (list: XmlElement | undefined, level: number): Listed[] =>
    childrenOf(level <= DEEPEST_LEVEL ? list : undefined, 'li').flatMap((item) => {
      const [label] = childrenOf(item, 'a', 'span', 'p');
      const link = childrenOf(label, 'a')[0] ?? label;
      return [
        { label, level, href: attributeOf(link, 'href') },
        ...childrenOf(item, 'ol', 'ul').flatMap((inner) => walk(inner, level + 1)),
      ];
    });
  const nav = navs.find(isContents) ?? navs[0];
  return toEntries(file, walk(descendants(nav, 'ol')[0] ?? descendants(nav, 'ul')[0], 1));
}

/** EPUB 2 has them in a file of their own. */
export async function readNcx(file: ZipFile): Promise<ContentsEntry[]> {
  const walk = (parent: XmlElement | undefined, level: number): Listed[] =>
    childrenOf(level <= DEEPEST_LEVEL ? parent : undefined, 'navpoint').flatMap((point) => [
      {
        label: childrenOf(point, 'navlabel')[0],
        level,
        href: attributeOf(childrenOf(point, 'content')[0], 'src'),
      },
      ...walk(point, level + 1),
    ]);
  return toEntries(file, walk(descendants(await readXml(file), 'navmap')[0], 1));
}
