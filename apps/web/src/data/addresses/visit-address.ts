import type { Visit } from '@postil/api-schema';
import { editionFor } from '../archives/catalog';
import { type ReaderAddress, readerHref } from './reader-address';

/** The visit may be from another device, with other editions than this one. Undefined if none is to be had here. */
export function addressOfVisit({ work, archive, path }: Visit): ReaderAddress | undefined {
  const edition = editionFor(work, { lastRead: archive });
  return edition && { archive: edition.name, path };
}

export function hrefOfVisit(visit: Visit): string | undefined {
  const address = addressOfVisit(visit);
  return address && readerHref(address);
}
