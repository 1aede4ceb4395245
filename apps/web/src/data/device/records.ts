import type { ArchiveSummary, PackRequest } from '@postil/api-schema';
import type { HandedFile } from '@postil/app-shell';
import type { PackRecord } from '@postil/zim';

export interface FilePart {
  name: string;
  size: number;
}

/** An archive that this device can read with no server. */
export interface DeviceArchive {
  /** Names its bytes and its search index. */
  key: string;
  /** User ids. The bytes are kept once, however many people on the device have the archive. */
  owners: string[];
  summary: ArchiveSummary;
  /** A data URL. */
  cover?: string;
  pack?: PackRecord;
  /** The pack has a search index for Kiwix. */
  hasIndex?: boolean;
  /** It was made on this device, from a document of its owner's. */
  isOwnFile?: boolean;
  /** The UUID of the library's archive that the server sent it as, or packed it from. A file's own word is not taken. */
  libraryId?: string;
  /** Articles left out of a pack and fetched since. They are in the owner's page cache. */
  fetchedPages?: { owner: string; path: string }[];
  /** Set when the user's own files are read where they are. Only some browsers give handles that last. */
  inPlace?: { parts: FilePart[]; handles?: FileSystemFileHandle[] };
}

export type TransferSource =
  /** The server's archive of the transfer's name. */
  | { kind: 'archive' }
  | { kind: 'handed'; file: HandedFile }
  | { kind: 'handout'; handoutId: string }
  /** The archive round a document, which a tab holds under the transfer's key. */
  | { kind: 'own-file'; fileName: string }
  | { kind: 'pack'; packId: string; request: PackRequest }
  /** From the files of the in-place archive that it replaces. */
  | { kind: 'copy' };

/** An archive on its way to the device. It outlives the tab, and goes on from the bytes already stored. */
export interface Transfer {
  /** Becomes the archive's key. */
  key: string;
  owner: string;
  name: string;
  title: string;
  source: TransferSource;
  /** The key of the archive that it takes the place of, once it is whole. */
  replaces?: string;
  /** Which file the stored bytes are from. */
  file?: { etag: string; sizeBytes: number };
  paused?: boolean;
  /** Why it stopped. */
  error?: string;
}

/** Where the page cache keeps what was fetched to stand beside an archive that lacks it. By name, so that it outlasts a widening. */
export const fetchedPagesGroup = ({ summary }: DeviceArchive): string => `pack:${summary.name}`;
export const fetchedPageKey = (record: DeviceArchive, path: string): string =>
  `${fetchedPagesGroup(record)}/${path}`;
