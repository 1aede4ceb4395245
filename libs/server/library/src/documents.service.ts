import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  type ArchiveDocument,
  type Book,
  decodeText,
  describeDocument,
  isBookFile,
  openDocuments,
  readResource,
  type Resource,
} from '@postil/documents';
import type { Requester } from '@postil/heavy-work';
import { DomainError } from '@postil/server/platform';
import { SharedCache } from '@postil/zim';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ContentService } from './content.service';
import type { LibraryArchive } from './reader-library';
import type { PartsTasks } from './parts-tasks';
import { PartsService } from './parts.service';

const MADE_BYTES = 32 << 20;
const OVERHEAD_BYTES = 1000;
/** Proxies refuse a reply whose headers pass a few kilobytes. */
const LONGEST_TITLE = 200;

/** What an adapter writes may change with a new Postil, so it is known by its digest. */
type Made = Resource & { digest: string };

/** Sends documents as the reader shows them, where `ContentService` sends entries as they are stored. */
@Injectable()
export class DocumentsService {
  private readonly made = new SharedCache<Made>(MADE_BYTES, ({ bytes }) => OVERHEAD_BYTES + bytes.length);

  constructor(
    private readonly content: ContentService,
    private readonly parts: PartsService,
  ) {}

  async send(
    request: FastifyRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    path: string,
  ): Promise<void> {
    const document = await this.find(from, path);
    if (document.isStored && !isBookFile(document.kind)) {
      const size =
        document.kind === 'file' ? await from.archive.sizeOf(document.item) : (await document.bytes()).size;
      describe(reply, describeDocument(document, size));
      return this.content.send(request, reply, from, { item: document.item, size });
    }
    const made = await this.make(from, `document/${document.path}`, () => readResource(document));
    describe(reply, describeDocument(document, made.document?.size ?? 0));
    return this.sendMade(request, reply, from, made);
  }

  async sendParts(
    requester: Requester,
    request: FastifyRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    path: string,
  ): Promise<void> {
    const document = await this.find(from, path);
    return this.sendMade(request, reply, from, await this.workOut(requester, 'parts', from, document));
  }

  /** pdf.js never runs in this process, where one file could hold up every socket. */
  async book(requester: Requester, from: LibraryArchive, path: string): Promise<Book | undefined> {
    const documents = await openDocuments(from.archive);
    const document = await documents.find(path);
    if (document?.kind !== 'pdf') return documents.book(path);
    return JSON.parse(decodeText(await this.workOut(requester, 'book', from, document))) as Book;
  }

  private workOut(
    requester: Requester,
    task: keyof PartsTasks,
    from: LibraryArchive,
    { path }: ArchiveDocument,
  ): Promise<Made> {
    return this.make(from, `${task}/${path}`, async () => {
      const bytes = await this.parts.json(requester, task, from, path);
      return { path, mimeType: 'application/json', bytes };
    });
  }

  private async find({ archive }: LibraryArchive, path: string): Promise<ArchiveDocument> {
    const document = await (await openDocuments(archive)).find(path);
    if (!document) throw new DomainError('not-found', 'This page is not in the archive.');
    return document;
  }

  private make({ version }: LibraryArchive, key: string, read: () => Promise<Resource>): Promise<Made> {
    return this.made.get(`${version}/${key}`, async () => {
      const resource = await read();
      return { ...resource, digest: createHash('sha1').update(resource.bytes).digest('base64url') };
    });
  }

  private sendMade(
    request: FastifyRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    made: Made,
  ): Promise<void> {
    const { path, mimeType, bytes, digest } = made;
    return this.content.sendContent(request, reply, from, {
      version: `${from.version}-${digest}`,
      path,
      mimeType,
      size: bytes.length,
      read: async () => bytes,
      stream: (start, end) => bytes.subarray(start, end),
    });
  }
}

function describe(reply: FastifyReply, document: Resource['document']): void {
  if (!document) return;
  const json = JSON.stringify({ ...document, title: [...document.title].slice(0, LONGEST_TITLE).join('') });
  void reply.header('x-postil-document', encodeURIComponent(json));
}
