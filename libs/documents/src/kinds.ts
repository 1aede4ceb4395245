import type { DocumentKind } from './document';

const UNSPECIFIC = /^application\/(octet-stream|zip)\b/i;

/** What a file of this type is to a reader. A scraper that guesses types takes some books for plain zips or bytes. */
export function kindOf(mimeType: string, path = ''): Exclude<DocumentKind, 'shelf'> {
  if (/^(text\/html|application\/xhtml\+xml)\b/i.test(mimeType)) return 'page';
  if (/^text\/(plain|markdown)\b/i.test(mimeType)) return 'text';
  const ending = UNSPECIFIC.test(mimeType) ? /\.(\w+)$/.exec(path)?.[1]?.toLowerCase() : undefined;
  if (ending === 'pdf' || /^application\/(x-)?pdf\b/i.test(mimeType)) return 'pdf';
  if (ending === 'epub' || /^application\/epub\b/i.test(mimeType)) return 'epub';
  return 'file';
}

/** A PDF or an EPUB: a book in one file, which is read in parts and never whole. */
export const isBookFile = (kind: DocumentKind | undefined): boolean => kind === 'pdf' || kind === 'epub';

/** A video or a sound. */
export const isPlayed = ({ mimeType }: { mimeType: string }): boolean =>
  /^(video\/|audio\/|application\/ogg)/i.test(mimeType);

export const isPage = ({ mimeType }: { mimeType: string }): boolean => kindOf(mimeType) === 'page';
