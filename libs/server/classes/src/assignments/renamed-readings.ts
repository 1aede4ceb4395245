import { Injectable, type OnModuleInit } from '@nestjs/common';
import { pageKey } from '@postil/anchoring';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { Database, Log, type Prisma } from '@postil/server/platform';
import { findPage } from '@postil/zim';
import type { AssignmentRow } from './assignment-rows';

/** Tells assignments what other editions call their pages, so that notes count in whichever edition they are made. */
@Injectable()
export class RenamedReadings implements OnModuleInit {
  /** The names of the work that each archive was last looked at under. */
  private readonly seen = new WeakMap<LibraryArchive, string>();

  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    this.library.scanned.register(async (served) => void this.lookAtNew(served));
  }

  /** For new assignments. Never rejects. */
  async follow(classId: string, id?: string): Promise<void> {
    await this.learn({ classId, id }, await this.library.all());
  }

  private async lookAtNew(served: LibraryArchive[]): Promise<void> {
    const namesOf = ({ summary }: LibraryArchive): string[] => this.library.workNames.all(summary.work);
    const fresh = served.filter((each) => this.seen.get(each) !== String(namesOf(each)));
    for (const each of fresh) this.seen.set(each, String(namesOf(each)));
    if (fresh.length > 0 && !(await this.learn({ work: { in: fresh.flatMap(namesOf) } }, fresh)))
      for (const each of fresh) this.seen.delete(each);
  }

  /** False if the database failed. */
  private async learn(where: Prisma.AssignmentWhereInput, archives: LibraryArchive[]): Promise<boolean> {
    try {
      for (const row of await this.database.prisma.assignment.findMany({ where })) {
        const editions = archives.filter(({ summary }) =>
          this.library.workNames.same(summary.work, row.work),
        );
        for (const path of await newPaths(row, editions))
          await this.database.prisma.$executeRaw`
            UPDATE assignments SET former_paths = former_paths || ${path}::text
            WHERE id = ${row.id} AND ${path} <> ALL (former_paths)`;
      }
      return true;
    } catch (err) {
      this.log.debug({ err }, 'Assignments could not follow their pages');
      return false;
    }
  }
}

async function newPaths(
  { path, laterPaths, formerPaths }: AssignmentRow,
  editions: LibraryArchive[],
): Promise<string[]> {
  const known = new Set([path, ...laterPaths, ...formerPaths].map(pageKey));
  const found: string[] = [];
  for (const { archive } of editions)
    for (const each of [path, ...laterPaths]) {
      const item = await findPage(archive, each).catch(() => undefined);
      if (item && !known.has(pageKey(item.path))) found.push(item.path);
    }
  return found;
}
