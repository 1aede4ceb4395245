import { getUint64, setUint64, toHex, viewOf } from '../bytes';
import { damaged, ZimError } from '../zim-error';

export const HEADER_BYTES = 80;
export const CHECKSUM_BYTES = 16;
const MAGIC = 0x044d495a;
const NO_ENTRY = 0xffffffff;
/** The first archives had a shorter header, with no place for a checksum. */
const OLD_HEADER_BYTES = 72;

export interface Header {
  majorVersion: number;
  minorVersion: number;
  uuid: string;
  entryCount: number;
  clusterCount: number;
  pathListAt: number;
  /** The v0 title list, which format 6.3 dropped. */
  titleListAt: number | undefined;
  clusterListAt: number;
  mimeListAt: number;
  mainIndex: number | undefined;
  checksumAt: number | undefined;
}

/** Parses the start of a file, and checks every count against the file's size before anything trusts it. */
export function parseHeader(bytes: Uint8Array, file: { name: string; size: number }): Header {
  const { name, size } = file;
  const view = viewOf(bytes);
  if (size === 0) throw new ZimError('not-zim', name, 'is empty');
  if (size < 4 || view.getUint32(0, true) !== MAGIC)
    throw new ZimError('not-zim', name, 'is not a ZIM archive');
  if (size < HEADER_BYTES) throw new ZimError('truncated', name, 'is truncated: it ends inside its header');

  const mimeListAt = getUint64(view, 56);
  const titleListAt = getUint64(view, 40);
  const mainIndex = view.getUint32(64, true);
  const header: Header = {
    majorVersion: view.getUint16(4, true),
    minorVersion: view.getUint16(6, true),
    uuid: toHex(bytes.subarray(8, 24)).replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
    entryCount: view.getUint32(24, true),
    clusterCount: view.getUint32(28, true),
    pathListAt: getUint64(view, 32),
    titleListAt: titleListAt === 0 || titleListAt >= 2 ** 63 ? undefined : titleListAt,
    clusterListAt: getUint64(view, 48),
    mimeListAt,
    mainIndex: mainIndex === NO_ENTRY ? undefined : mainIndex,
    checksumAt: (mimeListAt >= HEADER_BYTES && getUint64(view, 72)) || undefined,
  };

  if (header.majorVersion !== 5 && header.majorVersion !== 6) {
    throw new ZimError('unsupported', name, `has format ${header.majorVersion}; only 5 and 6 can be read`);
  }
  if (mimeListAt !== HEADER_BYTES && mimeListAt !== OLD_HEADER_BYTES) {
    throw damaged(name, 'its list of MIME types is misplaced');
  }
  if (header.checksumAt !== undefined && header.checksumAt + CHECKSUM_BYTES > size) {
    const expected = header.checksumAt + CHECKSUM_BYTES;
    throw new ZimError('truncated', name, `is truncated: it has ${size} of its ${expected} bytes`);
  }
  const lists = [
    ['entries', header.pathListAt, header.entryCount * 8],
    ['titles', header.titleListAt, header.entryCount * 4],
    ['clusters', header.clusterListAt, header.clusterCount * 8],
  ] as const;
  for (const [what, at, length] of lists) {
    if (at !== undefined && (at < mimeListAt || at + length > size)) {
      throw damaged(name, `its list of ${what} lies outside the file`);
    }
  }
  return header;
}

export function encodeHeader(header: Header): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES);
  const view = viewOf(bytes);
  view.setUint32(0, MAGIC, true);
  view.setUint16(4, header.majorVersion, true);
  view.setUint16(6, header.minorVersion, true);
  bytes.set(
    header.uuid.match(/[0-9a-f]{2}/gi)!.map((pair) => parseInt(pair, 16)),
    8,
  );
  view.setUint32(24, header.entryCount, true);
  view.setUint32(28, header.clusterCount, true);
  setUint64(view, 32, header.pathListAt);
  setUint64(view, 40, header.titleListAt ?? -1);
  setUint64(view, 48, header.clusterListAt);
  setUint64(view, 56, header.mimeListAt);
  view.setUint32(64, header.mainIndex ?? NO_ENTRY, true);
  view.setUint32(68, NO_ENTRY, true);
  setUint64(view, 72, header.checksumAt ?? 0);
  return bytes;
}
