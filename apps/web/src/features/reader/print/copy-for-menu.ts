import type { ShownFiles } from '@postil/reader-frame';
import { parseCopy, printedCopy } from '@postil/reader-frame/copy';
import type { OpenArchive } from '../../../data/archives/open-archive';

/** Without notes, which only the Print button offers. */
export const copyForMenu = ({ entry, get }: ShownFiles, archive: OpenArchive): HTMLElement =>
  printedCopy(parseCopy(entry), { get, urlOf: (path) => archive.streamUrl?.(path) }).element;
