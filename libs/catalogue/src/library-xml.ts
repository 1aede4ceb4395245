import { webAddress } from './addresses';
import { countOf, plainText } from './feed';
import { FormatError } from './format-error';
import { childrenOf, parseXml } from './xml';

export interface Book {
  id: string;
  title: string;
  /** With forward slashes. A relative one starts from the folder of the library.xml. */
  path?: string;
  url?: string;
  sizeBytes?: number;
}

/** Reads the library.xml of kiwix-manage or Kiwix's desktop app. */
export function parseLibraryXml(source: string): Book[] {
  const root = parseXml(source);
  if (root?.name !== 'library')
    throw new FormatError('This is not a Kiwix library.xml: it has no <library>.');
  return childrenOf(root, 'book').map(({ attributes }) => {
    const kibibytes = countOf(attributes.size);
    return {
      id: plainText(attributes.id ?? ''),
      title: plainText(attributes.title ?? ''),
      path: attributes.path?.trim().replaceAll('\\', '/') || undefined,
      url: webAddress(attributes.url),
      sizeBytes: kibibytes ? kibibytes * 1024 : undefined,
    };
  });
}
