import { pageKey } from '@postil/anchoring';
import type { UnicodeText } from '@postil/saved-text/unicode';
import { childrenOf, rawTextOf, type XmlElement, XmlTree } from '@postil/saved-text/xml';
import type { JsonObject } from '../json';
import { MAX_BOOKMARKS_LENGTH } from '../limits';
import { SidecarFileError } from '../sidecar-file-error';
import { sourceOf, workNamed } from '../source';
import { readSource } from './read-source';

const textIn = (parent: XmlElement | undefined, name: string): string =>
  rawTextOf(childrenOf(parent, name)[0]).trim();

function asAnnotation(bookmark: XmlElement): JsonObject {
  const [book] = childrenOf(bookmark, 'book');
  const [url, title] = [textIn(bookmark, 'url'), textIn(bookmark, 'title')];
  if (!url) return { type: 'Annotation' };
  const work = workNamed(textIn(book, 'name'));
  // On a phone Kiwix saves an address, and on a desktop the path itself.
  const path = /^[a-z]+:\/\//i.test(url) ? readSource(url, work).path : url.replace(/^\//, '');
  return {
    // The same in every edition and on every device, so that a page is bookmarked once.
    id: sourceOf({ work, path: pageKey(path) }).replace('zim://', 'urn:kiwix:bookmark:'),
    type: 'Annotation',
    motivation: 'bookmarking',
    target: sourceOf({ work, path }),
    postil: { color: 'orange', place: { title: title || undefined } },
  };
}

/** The bookmarks that Kiwix exports, which its desktop app calls a reading list, as W3C annotations. */
export function readBookmarks({ text, lostAt }: UnicodeText): JsonObject[] {
  if (text.length > MAX_BOOKMARKS_LENGTH)
    throw new SidecarFileError('A file of bookmarks can be at most 5 MB.', 'too-large');
  const tree = new XmlTree();
  tree.write(text);
  const [root] = childrenOf(tree.document, 'bookmarks');
  if (!root || tree.unclosed || lostAt !== undefined)
    throw new SidecarFileError('This file of bookmarks is damaged or cut short. Export it from Kiwix again.');
  return childrenOf(root, 'bookmark').map(asAnnotation);
}
