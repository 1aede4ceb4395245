import type { ArchiveDocument, Resource } from './document';
import { isBookFile } from './kinds';

export const describeDocument = (
  { kind, title, book, language, hasPlayer, fragment }: ArchiveDocument,
  size: number,
): Resource['document'] =>
  kind === 'file' ? undefined : { kind, title, book, language, hasPlayer, fragment, size };

export async function readResource(document: ArchiveDocument): Promise<Resource> {
  const { kind, path, mimeType } = document;
  const bytes = isBookFile(kind) ? new Uint8Array() : await document.read();
  const size = isBookFile(kind) ? (await document.bytes()).size : bytes.length;
  return { path, mimeType, bytes, document: describeDocument(document, size) };
}
