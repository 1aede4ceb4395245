import {
  decodeText,
  type Documents,
  isStub,
  type References,
  scanHtml,
  unlessUnreadable,
} from '@postil/documents';
import type { Item } from '@postil/zim';

export interface Scan extends References {
  /** What it reads as. Empty if it is no page. */
  html: string;
  /** The entry of the page that it stands for, if it is a stub. */
  target?: string;
}

async function scanReadable(documents: Documents, item: Item, content: Uint8Array): Promise<Scan> {
  const own = await documents.withFrames(await documents.of(item), content);
  const isPassedOn = own.kind === 'page' && own.isStored && isStub(item, content);
  const document = (isPassedOn && (await documents.find(item.path))) || own;
  const { kind, path, mimeType, entries } = document;
  const isOwn = path === item.path;
  const read = (): Promise<Uint8Array> | Uint8Array =>
    isOwn && document.isStored ? content : document.read();
  const html = kind === 'page' || kind === 'shelf' ? decodeText({ bytes: await read(), mimeType }) : '';
  const found = scanHtml(path, html);
  // A shelf's books are articles, each of which may be left out.
  if (kind === 'shelf') found.media.clear();
  for (const entry of entries) if (entry !== item.path) found.resources.add(entry);
  return { ...found, html, target: isOwn ? undefined : document.item.path };
}

/** What a page leads to and needs, whatever it is made from. One that cannot be read is copied as it is. */
export const scanPage = async (documents: Documents, item: Item, content: Uint8Array): Promise<Scan> =>
  (await unlessUnreadable(scanReadable(documents, item, content))) ?? {
    ...scanHtml(item.path, ''),
    html: '',
  };
