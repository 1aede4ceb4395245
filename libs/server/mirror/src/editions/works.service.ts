import { Injectable } from '@nestjs/common';
import type { Edition, ManagedWorksPage, Work, WorksPage, WorksQuery } from '@postil/api-schema';
import { compareEditions, editionOf, facetsOf, flavourOf, matcherFor, splitList } from '@postil/catalogue';
import { LibraryService } from '@postil/server/library';
import { Database, DomainError } from '@postil/server/platform';
import { PlacedArchives } from './placed-archives';

/** A work is listed, with all its editions, if any one of them passes the filter. */
function pageOf(works: Work[], { start, count, ...filter }: WorksQuery): WorksPage {
  const matches = matcherFor(filter);
  const found = works.filter(({ editions }) => editions.some(matches));
  return {
    works: found.slice(start, start + count),
    total: found.length,
    languages: facetsOf(works, ({ editions }) => editions.flatMap(({ language }) => splitList(language))),
    tags: facetsOf(works, ({ editions }) => editions.flatMap(({ tags }) => tags)),
  };
}

const waits = ({ editions }: Work): number => Number(editions.some(({ held }) => held));

/** The library's archives, gathered by work. */
@Injectable()
export class WorksService {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly placed: PlacedArchives,
  ) {}

  async page(query: WorksQuery): Promise<WorksPage> {
    return pageOf(await this.all(), query);
  }

  async get(name: string): Promise<Work> {
    const found = (await this.all()).find(({ work }) => this.library.workNames.same(work, name));
    if (!found) throw new DomainError('not-found', 'This work is not in the library.');
    return found;
  }

  /** Works with an edition that waits for the admin come first. */
  async managedPage(query: WorksQuery): Promise<ManagedWorksPage> {
    const page = pageOf(
      (await this.all()).sort((a, b) => waits(b) - waits(a)),
      query,
    );
    const archives = new Map((await this.library.all()).map((archive) => [archive.summary.name, archive]));
    const pinned = await this.database.prisma.editionPin.groupBy({ by: ['name'], _count: true });
    const works: ManagedWorksPage['works'] = [];
    for (const work of page.works) {
      const editions = [];
      for (const edition of work.editions) {
        const archive = archives.get(edition.name);
        const pins = pinned.find(({ name }) => name === edition.name)?._count ?? 0;
        editions.push({
          ...edition,
          pins,
          origin: archive ? await this.placed.originOf(archive) : ('found' as const),
        });
      }
      works.push({ ...work, editions });
    }
    return { ...page, works };
  }

  private async all(): Promise<Work[]> {
    const works = new Map<string, Work>();
    for (const { summary, metadata } of await this.library.all()) {
      const { work, title } = summary;
      const edition: Edition = {
        ...summary,
        flavour: flavourOf(summary),
        edition: editionOf(summary),
        tags: splitList(metadata.Tags),
        current: !works.has(work),
      };
      if (!works.get(work)?.editions.push(edition)) works.set(work, { work, title, editions: [edition] });
    }
    for (const { editions } of works.values()) editions.sort((a, b) => compareEditions(b, a));
    return [...works.values()].sort((a, b) => a.title.localeCompare(b.title) || a.work.localeCompare(b.work));
  }
}
