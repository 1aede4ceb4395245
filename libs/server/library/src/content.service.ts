import { Injectable } from '@nestjs/common';
import { kindOf } from '@postil/documents';
import { acceptedEncoding, compress, DomainError, LibraryAccess } from '@postil/server/platform';
import { findPage, isCompressible, type Item, SharedCache } from '@postil/zim';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { LibraryArchive } from './reader-library';
import { Popularity } from './popularity';
import { isFresh, type Representation, sendBytes } from './send-bytes';

/** Opened directly, archive content gets an origin of its own, runs no script and reaches no other host. */
const SANDBOX =
  "sandbox; default-src 'none'; img-src 'self' data:; media-src 'self'; font-src 'self' data:; " +
  "style-src 'self' 'unsafe-inline'; form-action 'none'; frame-ancestors 'none'";
/** From an origin of its own a page's pictures would be fetched with no cookie. It still runs no script. */
const SIGNED_IN_SANDBOX = SANDBOX.replace('sandbox', 'sandbox allow-same-origin');
/** No policy on a reply stops a page of this origin from loading it as a script. */
const SCRIPT_DESTINATIONS = /script|worker|worklet/;

const MAX_BUFFERED_BYTES = 4 << 20;
const MIN_COMPRESSED_BYTES = 512;
/** A textbook's chapter may be several megabytes of formulas, which pack to a tenth. */
const MAX_COMPRESSED_BYTES = 16 << 20;
/** A page is 4% larger than at the usual level, for a quarter less work. */
const GZIP_LEVEL = 4;
const COMPRESSED_CACHE_BYTES = 32 << 20;
const LOOKUP_CACHE_BYTES = 8 << 20;
const ENTRY_OVERHEAD_BYTES = 300;

interface Sized {
  item: Item;
  size: number;
}

/** An entry, or something made from one. */
export interface Sendable {
  /** Differs for any other content of any archive. */
  version: string;
  path: string;
  mimeType: string;
  size: number;
  read(): Promise<Uint8Array>;
  stream: Representation['read'];
}

/** Sends an archive's entries over HTTP. */
@Injectable()
export class ContentService {
  private readonly lookups = new SharedCache<Sized>(
    LOOKUP_CACHE_BYTES,
    ({ item }) => ENTRY_OVERHEAD_BYTES + item.path.length * 4,
  );
  private readonly gzipped = new SharedCache<Uint8Array>(
    COMPRESSED_CACHE_BYTES,
    ({ length }) => ENTRY_OVERHEAD_BYTES + length,
  );

  constructor(
    private readonly access: LibraryAccess,
    private readonly popularity: Popularity,
  ) {}

  /** Sends the entry at `path`, or at the path that this edition gives it, after redirects. */
  async sendPath(
    request: FastifyRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    path: string,
  ): Promise<void> {
    await this.send(request, reply, from, await this.find(from, path));
  }

  /** The empty path means the main page, unless the archive has an entry there. */
  find({ archive, version }: LibraryArchive, path: string): Promise<Sized> {
    return this.lookups.get(`${version}/${path}`, async () => {
      const item =
        path === ''
          ? ((await archive.findItem('')) ?? (await archive.mainItem()))
          : await findPage(archive, path);
      if (!item) throw new DomainError('not-found', 'This page is not in the archive.');
      return { item, size: await archive.sizeOf(item) };
    });
  }

  send(
    request: FastifyRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    { item, size }: Sized,
  ): Promise<void> {
    const { archive, version } = from;
    return this.sendContent(request, reply, from, {
      version: `${version}-${item.index}`,
      path: item.path,
      mimeType: item.mimeType,
      size,
      read: () => archive.read(item),
      stream: (start, end) => archive.stream(item, start, end),
    });
  }

  async sendContent(
    request: FastifyRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    content: Sendable,
  ): Promise<void> {
    const { version, path, mimeType, size } = content;
    if (
      request.headers['service-worker'] ||
      SCRIPT_DESTINATIONS.test(String(request.headers['sec-fetch-dest']))
    ) {
      throw new DomainError('forbidden', 'A script in an archive cannot be run from this address.');
    }
    const isSmall = size <= MAX_BUFFERED_BYTES;
    const mayCompress =
      size >= MIN_COMPRESSED_BYTES && size <= MAX_COMPRESSED_BYTES && isCompressible(mimeType);
    const gzip = mayCompress && !request.headers.range && acceptedEncoding(request, ['gzip']) !== undefined;
    const etag = `"${version}${gzip ? '-gzip' : ''}"`;

    // Read before any header is set, so that damage is still answered with a plain problem.
    let bytes: Uint8Array | undefined;
    if (isFresh(request, etag)) bytes = new Uint8Array();
    else if (gzip)
      // A copy, since zlib's result is a slice of a larger buffer.
      bytes = await this.gzipped.get(
        etag,
        async () => new Uint8Array(await compress(await content.read(), 'gzip', GZIP_LEVEL)),
      );
    else if (isSmall && !request.headers.range) bytes = await content.read();

    const isHandout = from.summary.handoutId !== undefined;
    if (request.method === 'GET' && !isHandout && kindOf(mimeType) === 'page')
      this.popularity.count(from.summary.work);
    const isOpen = this.access.isOpen && !isHandout;
    reply.headers({
      'content-type': /^[\w.+-]+\/[\w.+-]+[\x20-\x7e]*$/.test(mimeType)
        ? mimeType
        : 'application/octet-stream',
      'content-security-policy': isOpen ? SANDBOX : SIGNED_IN_SANDBOX,
      // A name or a work may come to mean another edition. A browser's cache is shared by all who use the device.
      'cache-control': isHandout ? 'no-store' : isOpen ? 'no-cache' : 'private, no-cache',
      'x-postil-path': encodeURIComponent(path),
      ...(mayCompress && { vary: 'accept-encoding' }),
      ...(gzip && { 'content-encoding': 'gzip' }),
    });
    sendBytes(request, reply, {
      etag,
      size: bytes?.length ?? size,
      read: (start, end) => bytes ?? content.stream(start, end),
    });
  }
}
