import { Injectable } from '@nestjs/common';
import type { CatalogueEntry } from '@postil/api-schema';
import { Database, DomainError, withDeadline } from '@postil/server/platform';
import { refuse } from '../refusals';
import { readCatalogue } from './read-catalogue';

interface Copy {
  entries: Map<string, CatalogueEntry>;
  reading: Promise<number>;
  /** Set once it is whole. */
  readAt?: number;
  withoutLinks?: number;
}

const FRESH_MS = 10 * 60_000;

/** What each catalogue last said, by its address. Nothing is fetched but when asked for. */
@Injectable()
export class CatalogueCopies {
  private readonly copies = new Map<string, Copy>();

  constructor(private readonly database: Database) {}

  /** Whatever has arrived within `waitMs`. The rest keeps coming. */
  async soFar(
    url: string,
    waitMs: number,
    refresh = false,
  ): Promise<{ entries: CatalogueEntry[]; complete: boolean; withoutLinks: number }> {
    const copy = this.copyOf(url, refresh);
    const late = new Error('late');
    await withDeadline(copy.reading, waitMs, late).catch((error: unknown) => error === late || refuse(error));
    return {
      entries: [...copy.entries.values()],
      complete: copy.readAt !== undefined,
      withoutLinks: copy.withoutLinks ?? 0,
    };
  }

  async whole(url: string, waitMs: number, refresh = false): Promise<CatalogueEntry[]> {
    const { entries, complete } = await this.soFar(url, waitMs, refresh);
    if (complete) return entries;
    throw new DomainError('unavailable', 'The catalogue is still loading, so try again soon.');
  }

  /** With no request to anyone. */
  known(): CatalogueEntry[] {
    return [...this.copies.values()].flatMap(({ entries }) => [...entries.values()]);
  }

  forget(url: string): void {
    this.copies.delete(url);
  }

  private async read(url: string, entries: Copy['entries']): Promise<number> {
    const withoutLinks = await readCatalogue(url, entries);
    await this.database.prisma.catalogue.updateMany({
      where: { url },
      data: { entries: [...entries.values()] },
    });
    return withoutLinks;
  }

  private copyOf(url: string, refresh: boolean): Copy {
    const known = this.copies.get(url);
    if (known && (known.readAt === undefined || (!refresh && performance.now() - known.readAt < FRESH_MS)))
      return known;
    const entries = new Map<string, CatalogueEntry>();
    const copy: Copy = { entries, reading: this.read(url, entries) };
    copy.reading.then(
      (withoutLinks) => Object.assign(copy, { withoutLinks, readAt: performance.now() }),
      () => this.copies.get(url) === copy && this.forget(url),
    );
    this.copies.set(url, copy);
    return copy;
  }
}
