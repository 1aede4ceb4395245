import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { CatalogueEntry } from '@postil/api-schema';
import { compareEditions, seriesOf } from '@postil/catalogue';
import { firstAnswering, locateDownload, type RequestOptions } from '@postil/server/downloads';
import { type CatalogueSource, confinedFetch, originsOf, PackSources } from '@postil/server/packs';
import { Database } from '@postil/server/platform';
import { refuse } from '../refusals';

/** Lets anyone pack what a catalogue listed when an admin last read it. The catalogue is not asked again for them. */
@Injectable()
export class PackCatalogues implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly sources: PackSources,
  ) {}

  onModuleInit(): void {
    this.sources.addCatalogue((key, confined) => this.find(key, confined));
  }

  private async find(key: string, confined: boolean): Promise<CatalogueSource | undefined> {
    const rows = await this.database.prisma.$queryRaw<{ entry: CatalogueEntry }[]>`
      SELECT entry FROM catalogues, jsonb_array_elements(entries) entry
      WHERE ${key} IN (entry->>'id', entry->>'name', entry->>'work') OR starts_with(entry->>'name', ${seriesOf(key)})
      ORDER BY created_at`;
    const listed = rows.map(({ entry }) => entry);
    const named = listed.filter(({ id, name, work }) => [id, name, work].includes(key));
    // A catalogue drops its old editions, so a later one of the same flavour stands in. An earlier one never does.
    const isLater = (entry: CatalogueEntry): boolean =>
      seriesOf(entry.name) === seriesOf(key) && compareEditions(entry, { name: key, date: '' }) > 0;
    const entries = named.length > 0 ? named : listed.filter(isLater);
    // The fullest flavour, and not the newest, which may hold only introductions.
    const [fullest] = entries.toSorted((a, b) => (b.sizeBytes ?? 0) - (a.sizeBytes ?? 0));
    const [best] = entries
      .filter(({ flavour }) => flavour === fullest?.flavour)
      .sort((a, b) => compareEditions(b, a));
    if (!best) return undefined;
    const within = (urls: string[]): RequestOptions => ({
      fetch: confinedFetch(confined ? originsOf(urls) : undefined),
    });
    const file = await locateDownload(best.url, within([best.url])).catch(refuse);
    return { url: await firstAnswering(file, within(file.urls)), mirrors: file.urls };
  }
}
