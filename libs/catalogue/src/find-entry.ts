import type { CatalogueEntry } from '@postil/api-schema';
import { newestOf, seriesOf } from './editions';

/** A catalogue's entries by whatever people call them: file name, UUID, name without a date, or work. */
export class EntryFinder {
  private readonly exact = new Map<string, CatalogueEntry>();
  private readonly bySeries = new Map<string, CatalogueEntry[]>();
  private readonly byWork = new Map<string, CatalogueEntry[]>();

  constructor(entries: CatalogueEntry[]) {
    const add = (map: Map<string, CatalogueEntry[]>, key: string, entry: CatalogueEntry): unknown =>
      map.get(key.toLowerCase())?.push(entry) ?? map.set(key.toLowerCase(), [entry]);
    for (const entry of entries) {
      this.exact.set(entry.id.toLowerCase(), entry).set(entry.name.toLowerCase(), entry);
      add(this.bySeries, seriesOf(entry.name), entry);
      add(this.byWork, entry.work, entry);
    }
  }

  /** The entry that is meant, or else those that may have been. A name with no date means the newest edition. */
  find(text: string): CatalogueEntry | { choices: string[] } {
    const key = text.toLowerCase().replace(/\.zim(aa|\.meta4)?$/, '');
    const editions = this.bySeries.get(key) ?? this.byWork.get(key) ?? [];
    const series = [...new Set(editions.map(({ name }) => seriesOf(name)))];
    const found = this.exact.get(key) ?? (series.length === 1 ? newestOf(editions) : undefined);
    const other = newestOf(this.bySeries.get(seriesOf(key)) ?? []);
    return found ?? { choices: other ? [other.name] : series.sort() };
  }
}
