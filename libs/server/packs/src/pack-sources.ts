import { Injectable } from '@nestjs/common';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { DomainError, type Identity } from '@postil/server/platform';
import { HttpSource } from '@postil/zim';
import { isUrl } from '@postil/zim/node';
import { originsOf } from './running/confined-fetch';
import type { Place } from './running/pack-process';

export interface CatalogueSource {
  /** Of the archive itself. */
  url: string;
  /** Other addresses that the catalogue gives for it. */
  mirrors?: string[];
}

/** If `confined`, no request that it makes may be redirected beyond what the catalogue names. */
type Catalogue = (key: string, confined: boolean) => Promise<CatalogueSource | undefined>;

export interface Source extends Place {
  /** Set if it is in the library. */
  inLibrary?: LibraryArchive;
}

/** Decides what a caller may have packed: what the admin has chosen, or for an admin any address. */
@Injectable()
export class PackSources {
  private readonly catalogues: Catalogue[] = [];

  constructor(private readonly library: LibraryService) {}

  /** `find` is given a UUID, a name or a work. */
  addCatalogue(find: Catalogue): void {
    this.catalogues.push(find);
  }

  async resolve(caller: Identity, typed: string): Promise<Source> {
    const key = typed.trim();
    if (isUrl(key)) {
      if (caller.admin) return { location: key };
      throw new DomainError(
        'forbidden',
        'Only an admin can give an address; choose from the library instead.',
      );
    }
    const confine = (urls: string[]): string[] | undefined => (caller.admin ? undefined : originsOf(urls));

    const inLibrary = await this.library.find(key);
    // A pack of the work lacks whatever a wider pack is wanted for, so a catalogue's whole archive comes first.
    const isStandIn = inLibrary?.summary.flavour === 'pack' && inLibrary.summary.work === key;
    for (const find of !inLibrary || isStandIn ? this.catalogues : []) {
      const listed = await find(key, !caller.admin);
      if (listed && isUrl(listed.url)) {
        return { location: listed.url, origins: confine([listed.url, ...(listed.mirrors ?? [])]) };
      }
    }
    if (!inLibrary)
      throw new DomainError('not-found', 'This archive is in neither the library nor a catalogue.');
    const { location, archive } = inLibrary;
    const answering = archive.source instanceof HttpSource ? [archive.source.pin.url] : [];
    return { location, inLibrary, origins: isUrl(location) ? confine([location, ...answering]) : undefined };
  }
}
