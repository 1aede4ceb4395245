import { MessageChannel, type MessagePort } from 'node:worker_threads';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import {
  Article,
  byAnyWord,
  type Citation,
  NoSuchPlace,
  type Question,
  type RetrieveOptions,
} from '@postil/retrieval';
import type { LibraryArchive } from '@postil/server/library';
import { Log, Settings } from '@postil/server/platform';
import { SearchService } from '@postil/server/search';
import { type Item, ZimError } from '@postil/zim';
import { Piscina } from 'piscina';
import type { Outcome, Results, Task, Wanted } from './reading-messages';

/** Without warm-up, a lesson's questions find the thread and its articles still there. */
const IDLE_MS = 15 * 60_000;
/** Tasks take turns in the thread while they wait for search or a model. */
const TASKS_AT_ONCE = 32;

/** Reads and ranks articles in a thread, which starts with the first question, or its rehearsal. */
@Injectable()
export class ReadingService implements OnApplicationShutdown {
  private thread?: Piscina;
  private readonly firstSearches = new WeakMap<LibraryArchive, Promise<unknown>>();

  constructor(
    private readonly searches: SearchService,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async onApplicationShutdown(): Promise<void> {
    await this.thread?.destroy();
  }

  start(): Piscina {
    return (this.thread ??= new Piscina({
      filename: new URL('./reading-thread.js', import.meta.url).href,
      minThreads: this.settings.warmUp ? 1 : 0,
      maxThreads: 1,
      concurrentTasksPerWorker: TASKS_AT_ONCE,
      idleTimeout: IDLE_MS,
      atomics: 'disabled',
    }).on('error', (err: unknown) => this.log.warn({ err }, 'The reading thread failed while idle')));
  }

  async retrieve(
    source: LibraryArchive,
    asked: Question,
    { limit, embed, onPartial }: RetrieveOptions & { onPartial?: () => void } = {},
  ): Promise<Citation[]> {
    const { location, version } = source;
    const { port1, port2: port } = new MessageChannel();
    let failure: Error | undefined;
    port1.on('message', ({ replyTo, ...wanted }: Wanted & { replyTo: MessagePort }) => {
      const found =
        'search' in wanted ? this.search(source, ...wanted.search, onPartial) : embed!(...wanted.embed);
      void found.catch((error: Error) => ((failure = error), [])).then((reply) => replyTo.postMessage(reply));
    });
    // Search has a process to start too, and perhaps an index to build. Neither need wait for the thread.
    if (asked.path === undefined && !this.firstSearches.has(source))
      this.firstSearches.set(
        source,
        this.search(source, asked.question, 1).catch(() => {}),
      );
    try {
      const task = { location, version, asked, limit, embeds: Boolean(embed), port };
      const citations = await this.run({ do: 'retrieve', ...task }, [port]);
      if (failure) throw failure;
      return citations;
    } finally {
      port1.close();
    }
  }

  /** Pays a first question's costs: starting search and the thread, opening the archive, and any index to build. */
  async rehearse(source: LibraryArchive, path?: string): Promise<void> {
    await this.retrieve(source, { path, question: `What is in ${source.summary.title}?` });
  }

  async article({ location, version }: LibraryArchive, { path, title, index }: Item): Promise<Article> {
    return new Article(path, title, await this.run({ do: 'parse', location, version, index }));
  }

  private async search(
    source: LibraryArchive,
    words: string,
    limit: number,
    onPartial?: () => void,
  ): Promise<string[]> {
    // Or a second process would be started beside the first.
    await this.firstSearches.get(source);
    return byAnyWord((...search) => this.searches.searchOne(source, ...search), onPartial)(words, limit);
  }

  private async run<Each extends Task>(
    task: Each,
    transferList: MessagePort[] = [],
  ): Promise<Results[Each['do']]> {
    const outcome = (await this.start().run(task, { transferList })) as Outcome<Each['do']>;
    if ('noSuchPlace' in outcome) throw new NoSuchPlace(...outcome.noSuchPlace);
    if ('zimError' in outcome) throw new ZimError(...outcome.zimError);
    return outcome.result;
  }
}
