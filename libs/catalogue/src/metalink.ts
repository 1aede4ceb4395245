import { webAddress } from './addresses';
import { FormatError } from './format-error';
import { childrenOf, isWebPage, parseXml, rawTextOf, textOf, type XmlElement } from './xml';

export interface Pieces {
  /** The size of every piece but the last. */
  length: number;
  /** As `node:crypto` names it. */
  algorithm: string;
  hashes: string[];
}

/** A file, where to get it, and how to know it. Hashes are lower-case hex. */
export interface RemoteFile {
  /** The best mirror first. */
  urls: string[];
  /** What a metalink calls it. */
  name?: string;
  size?: number;
  sha256?: string;
  pieces?: Pieces;
}

/** The strongest first, each with the number of its hex digits. */
const ALGORITHMS = [
  ['sha512', 128],
  ['sha256', 64],
  ['sha1', 40],
  ['md5', 32],
] as const;
/** RFC 5854 gives this to a mirror with no priority. */
const LAST_PRIORITY = 999_999;

const algorithmOf = ({ attributes }: XmlElement): string =>
  (attributes.type ?? '').toLowerCase().replace('-', '');

function readHash(element: XmlElement, digits: number): string {
  const hash = rawTextOf(element).trim().toLowerCase();
  if (hash.length === digits && /^[0-9a-f]+$/.test(hash)) return hash;
  throw new FormatError('The metalink has a checksum that is not valid.');
}

function readPieces(file: XmlElement, size: number): Pieces | undefined {
  for (const [algorithm, digits] of ALGORITHMS) {
    const pieces = childrenOf(file, 'pieces').find((each) => algorithmOf(each) === algorithm);
    if (!pieces) continue;
    const length = Number(pieces.attributes.length);
    const hashes = childrenOf(pieces, 'hash').map((hash) => readHash(hash, digits));
    if (!Number.isSafeInteger(length) || length < 1 || Math.ceil(size / length) !== hashes.length)
      throw new FormatError("The metalink's pieces do not add up to its size.");
    return { length, algorithm, hashes };
  }
  return undefined;
}

/** Reads the first file of a Metalink 4 document (RFC 5854). Mirrors that are not http(s) are left out. */
export function parseMetalink(source: string, base?: string): RemoteFile & { name: string } {
  const root = isWebPage(source) ? undefined : parseXml(source);
  const [file] = childrenOf(root?.name === 'metalink' ? root : undefined, 'file');
  if (!file) throw new FormatError('This is not a metalink that names a file.');
  const priorityOf = (url: XmlElement): number => Number(url.attributes.priority) || LAST_PRIORITY;
  const urls = childrenOf(file, 'url')
    .sort((a, b) => priorityOf(a) - priorityOf(b))
    .flatMap((url) => webAddress(rawTextOf(url), base) ?? []);
  if (urls.length === 0) throw new FormatError('The metalink names no http or https mirror.');
  const size = /^\d{1,15}$/.test(textOf(file, 'size')) ? Number(textOf(file, 'size')) : undefined;
  const sha256 = childrenOf(file, 'hash').find((hash) => algorithmOf(hash) === 'sha256');
  return {
    name: file.attributes.name ?? '',
    urls: [...new Set(urls)],
    size,
    sha256: sha256 && readHash(sha256, 64),
    pieces: size === undefined ? undefined : readPieces(file, size),
  };
}
