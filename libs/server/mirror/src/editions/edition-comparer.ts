import { Injectable } from '@nestjs/common';
import type { ReattachCounts } from '@postil/api-schema';
import { SERVER, TaskPool } from '@postil/heavy-work';
import { LibraryService } from '@postil/server/library';
import { Database } from '@postil/server/platform';
import { Projector } from '@postil/server/sync';
import { sentenceOf } from '../refusals';
import type { CompareTasks } from './compare-tasks';
import { SwitchesService } from './switches.service';

/** An edition may be read over a slow line. */
const COMPARISON_MS = 3 * 3_600_000;

/** Counts the annotations that a switch would detach, and makes the switch if there are none. */
@Injectable()
export class EditionComparer {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly projector: Projector,
    private readonly switches: SwitchesService,
  ) {}

  async hasWork(): Promise<boolean> {
    return (await this.next()) !== undefined;
  }

  async work(signal: AbortSignal): Promise<void> {
    const { editionComparison, heldEdition } = this.database.prisma;
    for (let pair; (pair = await this.next());) {
      const outcome = await this.count(pair, signal).then(
        (counts) => ({ counts, error: undefined }),
        (error: unknown) => ({ counts: undefined, error: sentenceOf(error) }),
      );
      signal.throwIfAborted();
      const isHarmless = outcome.counts?.needReattaching === 0;
      if (isHarmless && (await heldEdition.count({ where: { name: pair.to, tentative: true } })))
        await this.switches.switchTo(null, pair.to);
      await editionComparison.updateMany({ where: pair, data: { ...outcome, pending: false } });
    }
  }

  /** An edition is marked for comparing just before it appears, so one that is not there yet is left for later. */
  private async next(): Promise<{ from: string; to: string } | undefined> {
    const pending = await this.database.prisma.editionComparison.findMany({
      where: { pending: true },
      select: { from: true, to: true },
    });
    const archives = pending.length > 0 ? await this.library.all() : [];
    return pending.find(({ to }) => archives.some(({ summary }) => summary.name === to));
  }

  private async count(pair: { from: string; to: string }, signal: AbortSignal): Promise<ReattachCounts> {
    const [from, to] = [await this.switches.edition(pair.from), await this.switches.edition(pair.to)];
    const pool = new TaskPool<CompareTasks>({
      script: new URL('./compare-tasks.js', import.meta.url),
      atOnce: 1,
      timeMs: COMPARISON_MS,
      memoryMb: 2048,
      niceness: 10,
      // Each page is garbage once it is read, and V8 would let the heap grow several times over before collecting it.
      nodeFlags: ['--max-semi-space-size=2', '--heap-growing-percent=50'],
    });
    try {
      const common = { from: from.location, to: to.location, databaseUrl: this.database.url };
      return await this.projector.inSchema(async (schema) => {
        const epochs = await this.indexGroupsOn(to.summary.work);
        return pool.run({ ...SERVER, signal }, 'compare', [{ ...common, schema, epochs }]);
      });
    } finally {
      pool.close();
    }
  }

  private async indexGroupsOn(work: string): Promise<Record<string, string>> {
    const layers = await this.database.prisma.layer.findMany({
      where: { work: { in: this.library.workNames.all(work) }, kind: 'group' },
      select: { id: true },
    });
    const epochs: Record<string, string> = {};
    for (const { id } of layers)
      epochs[id] = await this.projector.readWhole(id, ({ epoch }) => Promise.resolve(epoch));
    return epochs;
  }
}
