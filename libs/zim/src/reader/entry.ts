interface Named {
  /** The place in the archive's directory. */
  index: number;
  /** As libzim gives it: `A/Name` in an archive with the old namespaces, and `Name` in a new one. */
  path: string;
  /** With no formatting tags. */
  title: string;
  /** As libzim gives it, and as title lists are sorted. An entry that was not read from a directory has none. */
  storedTitle?: string;
}

/** An entry with content. */
export interface Item extends Named {
  kind: 'item';
  mimeType: string;
  cluster: number;
  blob: number;
}

export interface Redirect extends Named {
  kind: 'redirect';
  targetIndex: number;
}

export type Entry = Item | Redirect;

/** Which entries the format's title lists count as articles, unless a writer says otherwise. */
export const isListedType = ({ mimeType }: { mimeType: string }): boolean =>
  /^(text\/html|application\/xhtml\+xml)\b/i.test(mimeType);

/** The order in which items lie in the file. Reading in it unpacks each cluster once. */
export const byStoredOrder = (a: Item, b: Item): number => a.cluster - b.cluster || a.blob - b.blob;
