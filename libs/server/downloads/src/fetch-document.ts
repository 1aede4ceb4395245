import { FormatError, isMetalinkAddress, parseMetalink, type RemoteFile } from '@postil/catalogue';
import { pause, type Reply, type RequestOptions, retryDelay } from '@postil/network';
import { formatSize } from '@postil/planner';
import { decodeText } from '@postil/saved-text';
import { DownloadError } from './download-error';
import { get, sentWebPage, UNCOMPRESSED } from './get';

export interface Document {
  bytes: Buffer;
  type: string;
  /** The address after redirects, which relative links start from. */
  url: string;
}

/** The metalink of a 130 GB archive has 2 MB, and Kiwix's whole catalogue about 5. */
const MAX_DOCUMENT_BYTES = 32e6;
const MIRROR_PATIENCE_MS = 8000;
const ATTEMPTS = 3;

async function readWhole({ body, headers, url }: Reply, host: string, maxBytes: number): Promise<Document> {
  const tooLarge = new DownloadError(
    'too-large',
    `${host} sent more than ${formatSize(maxBytes)} for a list.`,
  );
  if (Number(headers.get('content-length')) > maxBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    if ((size += chunk.length) > maxBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return { bytes: Buffer.concat(chunks), type: headers.get('content-type') ?? '', url };
}

/** Fetches something small enough to hold, such as a feed, and tries again if the line drops. */
export async function fetchDocument(
  url: string,
  options: RequestOptions & { maxBytes?: number } = {},
): Promise<Document> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await get(url, {}, options, (reply, host) =>
        readWhole(reply, host, options.maxBytes ?? MAX_DOCUMENT_BYTES),
      );
    } catch (error) {
      if (attempt === ATTEMPTS || !(error instanceof DownloadError) || error.kind !== 'unreachable')
        throw error;
      await pause(retryDelay(attempt, { firstMs: 500 }), options.signal);
    }
  }
}

/** What `downloadFile` needs to know of an address: its metalink's content, or else just the address. */
export async function locateDownload(url: string, options?: RequestOptions): Promise<RemoteFile> {
  if (!isMetalinkAddress(url)) return { urls: [url] };
  const document = await fetchDocument(url, options);
  try {
    return parseMetalink(decodeText(document), document.url);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const { host } = new URL(url);
    if (document.type.startsWith('text/html')) throw sentWebPage(host);
    throw new DownloadError('refused', `${host} sent a bad metalink. ${error.message}`);
  }
}

/** The size of the file at an address or behind a metalink, if the server tells it. */
export async function sizeAt(url: string, options: RequestOptions = {}): Promise<number | undefined> {
  if (isMetalinkAddress(url)) return (await locateDownload(url, options)).size;
  const firstByte = { range: { start: 0, end: 1 }, headers: UNCOMPRESSED };
  return get(url, firstByte, options, async ({ isWebPage, size }, host) => {
    if (isWebPage) throw sentWebPage(host);
    return size;
  });
}

/** For work that reads from one address: the first mirror that has the file. */
export async function firstAnswering({ urls }: RemoteFile, options?: RequestOptions): Promise<string> {
  for (const url of urls.slice(0, -1)) {
    try {
      await sizeAt(url, { stallMs: MIRROR_PATIENCE_MS, ...options });
      return url;
    } catch (error) {
      if (!(error instanceof DownloadError)) throw error;
    }
  }
  return urls.at(-1)!;
}
