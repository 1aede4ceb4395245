import { Archive, BlobSource, MemorySink, ZimWriter } from '@postil/zim';
import { type Zippable, zipSync } from 'fflate';
import { type Documents, openDocuments, readParts } from '..';

type Content = string | Uint8Array;
/** A page, or content with its type and title. */
export type Entries = Record<string, Content | [mimeType: string, content: Content, title?: string]>;

/** An archive in memory. The first entry is its main page. */
export async function documentsOf(entries: Entries, metadata: Record<string, string> = {}) {
  const sink = new MemorySink();
  const writer = await ZimWriter.create(sink);
  for (const [path, entry] of Object.entries(entries)) {
    const [mimeType, content, title] = Array.isArray(entry) ? entry : ['text/html', entry];
    await writer.addItem({ path, title, mimeType, content });
  }
  await writer.addMetadata({ Name: 'test', Title: 'A library', ...metadata });
  await writer.finish({ mainPath: Object.keys(entries)[0] });
  return openDocuments(await Archive.open(new BlobSource(new Blob([sink.bytes]))));
}

export const contentAt = async (documents: Documents, path: string) =>
  new TextDecoder().decode(await (await documents.find(path))!.read());

export async function textsAt(documents: Documents, path: string) {
  const texts: string[] = [];
  for await (const { text } of readParts(documents, (await documents.find(path))!)) texts.push(text);
  return texts;
}

export const xhtml = (body: string, head = '<title/>') =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops"><head>${head}</head><body>${body}</body></html>`;

interface EpubParts {
  /** By their names under `OPS/`, in reading order. */
  chapters: Record<string, Content>;
  /** By their whole names. */
  files?: Record<string, Content>;
  manifest?: string;
  metadata?: string;
  spineAttributes?: string;
  notLinear?: string[];
}

export function makeEpub({
  chapters,
  files,
  manifest = '',
  metadata,
  spineAttributes = '',
  notLinear = [],
}: EpubParts) {
  const names = Object.keys(chapters);
  const typeOf = (name: string) => (name.endsWith('.png') ? 'image/png' : 'application/xhtml+xml');
  const items = names.map(
    (name, at) => `<item id="c${at}" href="${encodeURI(name)}" media-type="${typeOf(name)}"/>`,
  );
  const spine = names.map(
    (name, at) => `<itemref idref="c${at}" linear="${notLinear.includes(name) ? 'no' : 'yes'}"/>`,
  );
  const all: Record<string, Content> = {
    mimetype: 'application/epub+zip',
    'META-INF/container.xml':
      '<container><rootfiles><rootfile full-path="OPS/book.opf"/></rootfiles></container>',
    'OPS/book.opf':
      `<package unique-identifier="id" xmlns:dc="http://purl.org/dc/elements/1.1/"><metadata>` +
      `${metadata ?? '<dc:title>Tides</dc:title>'}</metadata><manifest>${items.join('')}${manifest}</manifest>` +
      `<spine ${spineAttributes}>${spine.join('')}</spine></package>`,
    ...Object.fromEntries(names.map((name) => [`OPS/${name}`, chapters[name]!])),
    ...files,
  };
  // A copy: under Jest, an encoder's bytes are of another realm, and fflate takes them for a folder.
  const bytesOf = (content: Content) =>
    new Uint8Array(typeof content === 'string' ? new TextEncoder().encode(content) : content);
  return zipSync(
    Object.fromEntries(Object.entries(all).map(([name, content]) => [name, bytesOf(content)])) as Zippable,
  );
}
