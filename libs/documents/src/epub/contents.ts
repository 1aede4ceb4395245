import type { ContentsEntry } from '../document';
import { resolveReference } from '../references';
import { attributeOf, childrenOf, descendants, readXml, textOf, type XmlElement } from './xml';
import type { ZipFile } from './zip';

const DEEPEST_LEVEL = 8;

function entry(from: ZipFile, title: string, level: number, href: string): ContentsEntry[] {
  const { paths, fragment } = resolveReference({ href, from: from.name });
  return title ? [{ title, level, ...(href && { path: paths.at(-1) }), ...(fragment && { fragment }) }] : [];
}

/** EPUB 3 has its contents as nested lists in a page. Paths are those within the zip. */
export async function readNavigation(file: ZipFile): Promise<ContentsEntry[]> {
  const navs = descendants(await readXml(file), 'nav');
  const isContents = (nav: XmlElement): boolean =>
    /\btoc\b/.test(attributeOf(nav, 'epub:type') + attributeOf(nav, 'role'));
  const walk = (list: XmlElement | undefined, level: number): ContentsEntry[] =>
    childrenOf(level <= DEEPEST_LEVEL ? list : undefined, 'li').flatMap((item) => {
      const [label] = childrenOf(item, 'a', 'span', 'p');
      const link = childrenOf(label, 'a')[0] ?? label;
      return [
        ...entry(file, textOf(label), level, attributeOf(link, 'href')),
        ...childrenOf(item, 'ol', 'ul').flatMap((inner) => walk(inner, level + 1)),
      ];
    });
  const nav = navs.find(isContents) ?? navs[0];
  return walk(descendants(nav, 'ol')[0] ?? descendants(nav, 'ul')[0], 1);
}

/** EPUB 2 has them in a file of their own. */
export async function readNcx(file: ZipFile): Promise<ContentsEntry[]> {
  const walk = (parent: XmlElement | undefined, level: number): ContentsEntry[] =>
    childrenOf(level <= DEEPEST_LEVEL ? parent : undefined, 'navpoint').flatMap((point) => [
      ...entry(
        file,
        textOf(childrenOf(point, 'navlabel')[0]),
        level,
        attributeOf(childrenOf(point, 'content')[0], 'src'),
      ),
      ...walk(point, level + 1),
    ]);
  return walk(descendants(await readXml(file), 'navmap')[0], 1);
}
