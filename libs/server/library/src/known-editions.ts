import { Injectable, type OnModuleInit } from '@nestjs/common';
import { workBehind } from '@postil/catalogue';
import { Database } from '@postil/server/platform';
import { LibraryService } from './library.service';
import type { LibraryArchive } from './reader-library';

/** PostgreSQL's text cannot hold NUL, which an archive's metadata may. */
const storable = (text: string): string => text.replace(/\0|\p{Surrogate}/gu, '\uFFFD');

/** Remembers each edition that the library has had, so that links outlast the file that they name. */
@Injectable()
export class KnownEditions implements OnModuleInit {
  private readonly stored = new WeakSet<LibraryArchive>();

  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
  ) {}

  onModuleInit(): void {
    // What cannot be stored now is tried again after the next scan.
    this.library.scanned.register((served) => this.remember(served).catch(() => {}));
  }

  /** The edition that now opens in place of one that the library does not have, given by name or UUID. */
  async standIn(key: string): Promise<LibraryArchive | undefined> {
    const [name, served] = [storable(key), await this.library.all()];
    const known = await this.database.prisma.knownEdition
      .findFirst({ where: { OR: [{ name }, { id: name }] }, orderBy: { date: 'desc' } })
      .catch(() => undefined);
    const summaries = served.map(({ summary }) => summary);
    return this.library.find(known?.work ?? workBehind(name, summaries));
  }

  private async remember(served: LibraryArchive[]): Promise<void> {
    const fresh = served.filter((each) => !this.stored.has(each));
    if (fresh.length === 0) return;
    const data = fresh.map(({ summary: { name, id, work, ownWork = work, title, language, date } }) => ({
      ...{ name, id, work: storable(ownWork) },
      ...{ title: storable(title), language: storable(language), date: storable(date) },
    }));
    await this.database.prisma.knownEdition.createMany({ data, skipDuplicates: true });
    for (const each of fresh) this.stored.add(each);
  }
}
