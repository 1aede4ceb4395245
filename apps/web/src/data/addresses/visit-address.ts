import type { Visit } from '@postil/api-schema';
import { findArchive, isOnDevice, knownArchives } from '../archives/catalog';
import { type ReaderAddress, readerHref } from './reader-address';

/** The visit may be from another device, with other editions than this one. Undefined if none is to be had here. */
export function addressOfVisit({ work, archive, path }: Visit): ReaderAddress | undefined {
  const editions = knownArchives().filter((each) => each.work === work);
  const same = editions.find(({ name }) => name === archive);
  // A pack may have left the page out, so it stands in only for an edition that is gone.
  const edition =
    same ??
    findArchive(
      editions.filter(({ name }) => !isOnDevice(name)),
      work,
    ) ??
    editions[0];
  return edition && { archive: edition.name, path };
}

export function hrefOfVisit(visit: Visit): string | undefined {
  const address = addressOfVisit(visit);
  return address && readerHref(address);
}
