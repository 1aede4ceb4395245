import { createHash } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { DocumentError } from '@postil/documents';
import type { Library } from '@postil/api-schema';
import { preferredFirst, WorkNames } from '@postil/catalogue';
import {
  Bus,
  Database,
  DomainError,
  Hooks,
  type Identify,
  Log,
  Readiness,
  readWorkNames,
  Settings,
  withDeadline,
} from '@postil/server/platform';
import { type Archive, ArchiveCache, withoutCopyMark, ZimError } from '@postil/zim';
import { ArchivePool, isUrl, openArchive, UnpackThreads } from '@postil/zim/node';
import { Descriptions } from './descriptions';
import { type Found, keyOfFound } from './find-archives';
import { ensureGuide, namesGuide } from './guide/write-guide';
import { BEING_PREPARED, findServed, libraryKindOf, WrappedFiles } from './own-files';
import { type LibraryArchive, notInLibrary, ReaderLibrary, type RestrictedArchives } from './reader-library';
import { readRemoteLinks } from './remote-links';
import { isBeingWritten, lacksItsEnd } from './still-arriving';

interface Slot extends Found {
  opened?: LibraryArchive;
  triedAt: number;
}

const CACHE = { clusterBytes: 32 << 20, pageBytes: 16 << 20 };
const RESCAN_MS = 2000;
/** A problem that is not in the file, such as a permission or a server that is down, may have passed. */
const RETRY_MS = 30_000;
/** A slow disk or server holds up no request for longer than this. */
const SCAN_WAIT_MS = 3000;
/** Documents that take longer to wrap join the library when they are done. */
const WRAP_WAIT_MS = 2500;
const HELD_WAIT_MS = 1000;
const GUIDE_KEY = 'guide';
const CHANGED = 'library-changed';
const STILL_ARRIVING = 'is still being copied';

const fileNameOf = (location: string): string =>
  basename(isUrl(location) ? location.replace(/[?#].*/, '') : location);

const labelOf = ({ location, wrapped }: Found): string => wrapped?.file ?? fileNameOf(location);

const byPreference = (a: LibraryArchive, b: LibraryArchive): number => preferredFirst(a.summary, b.summary);

/** The archives that were named at start or lie in the library folder, kept open and in step with the disk. */
@Injectable()
export class LibraryService implements OnModuleInit, OnApplicationShutdown {
  private readonly threads = new UnpackThreads({
    script: new URL('./unpack-thread.js', import.meta.url),
    onError: (err) => this.log.error({ err }, 'A thread that unpacks archives failed'),
  });
  readonly cache = new ArchiveCache({ ...CACHE, unpackElsewhere: this.threads.unpack });
  /** Where downloads and uploads go. */
  readonly folder: string;
  /** Gives the names of the editions that an admin has not switched to yet. */
  readonly heldNames = new Hooks<[], string[]>();
  /** Told what is served after each scan, which does not wait for them. */
  readonly scanned = new Hooks<[LibraryArchive[]], void>();
  /** Told when a restricted archive may have been removed or replaced, so that nothing made from it stays. */
  readonly withdrawn = new Hooks<[], void>();
  /** Reached only through `for` and `allForJob`. */
  restricted?: RestrictedArchives;
  /** As of the last scan. */
  workNames = new WorkNames();
  /** For each second copy, such as `name (1)`, the name of the same archive in the list. As of the last scan. */
  originals = new Map<string, string>();
  private readonly pool = new ArchivePool<LibraryArchive>();
  private held = new Set<string>();
  /** The works whose scripts an admin has turned on. */
  private scripted = new Set<string>();
  private served: LibraryArchive[] = [];
  private slots = new Map<string, Slot>();
  private byKey = new Map<string, LibraryArchive>();
  private listing: Library = { archives: [], problems: [] };
  private readonly descriptions: Descriptions;
  private readonly wrapped: WrappedFiles;
  /** Whether the documents that were there at the start have been wrapped and opened. */
  private hasAllNamed = false;
  private guide?: Promise<LibraryArchive | undefined>;
  private started!: Promise<void>;
  private scanning?: Promise<unknown>;
  private scannedAt = 0;
  private isStale = false;

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
    private readonly readiness: Readiness,
    private readonly bus: Bus,
    private readonly database: Database,
  ) {
    this.folder = settings.libraryDir;
    this.descriptions = new Descriptions(settings.dataDir);
    // A scan passes hidden names by, so these are not served twice if the data folder lies in a served one.
    this.wrapped = new WrappedFiles(join(settings.dataDir, '.wrapped'), () => (this.isStale = true));
  }

  onModuleInit(): void {
    this.started = this.start();
    this.readiness.add('library', () => this.hasAllNamed);
    this.bus.subscribe(CHANGED, () => (this.isStale = true));
  }

  async onApplicationShutdown(): Promise<void> {
    this.wrapped.close();
    await this.guide;
    await this.threads.close();
    await this.pool.close();
  }

  /** With the caller's handouts. The other methods know only the archives that are open to every reader. */
  for(userId: string | undefined | Identify): ReaderLibrary {
    return new ReaderLibrary(this, async () =>
      typeof userId === 'function' ? (await userId())?.id : userId,
    );
  }

  /**
   * Every open archive, then the handouts of these UUIDs, then the guide, each opened only once it is reached.
   * It is only for work that shows nobody what it reads.
   */
  async *allForJob(restrictedIds: string[]): AsyncGenerator<LibraryArchive | undefined> {
    yield* await this.all();
    // One that cannot be opened must not hold up the jobs of the rest.
    for (const id of restrictedIds) yield this.restricted?.findForJob(id).catch(() => undefined);
    yield this.openGuide();
  }

  /** The guide is listed only while there is nothing else, but can always be found. */
  async list(): Promise<Library> {
    await this.refresh();
    const guide = this.served.length === 0 && (await this.openGuide());
    return guide ? { ...this.listing, archives: [guide.summary] } : this.listing;
  }

  /** Every archive but the guide, the preferred editions first. */
  async all(): Promise<LibraryArchive[]> {
    await this.refresh();
    return this.served;
  }

  /** After a change to the folder or to what is held or joined. Other processes look again at their next request. */
  async rescan(): Promise<void> {
    await this.started;
    // A scan that is under way may have passed the change by.
    await this.scanning;
    this.bus.publish(CHANGED, Buffer.alloc(0));
    await this.scanOnce();
  }

  /** By UUID, by name, or by work, which gives its best edition. */
  async find(key: string): Promise<LibraryArchive | undefined> {
    if (this.isStale || !this.byKey.has(key)) await this.refresh();
    else if (Date.now() - this.scannedAt > RESCAN_MS) void this.refresh();
    return this.byKey.get(key) ?? (namesGuide(key) ? this.openGuide() : undefined);
  }

  async get(key: string): Promise<LibraryArchive> {
    const found = await this.find(key);
    if (!found) throw notInLibrary();
    return found;
  }

  async use<Result>(key: string, read: (found: LibraryArchive) => Promise<Result>): Promise<Result> {
    return this.readFrom(await this.get(key), read);
  }

  /** Turns an archive's damage into a refusal that names it. */
  async readFrom<Result>(
    found: LibraryArchive,
    read: (found: LibraryArchive) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await read(found);
    } catch (error) {
      if (error instanceof DocumentError) throw refusalOf(error);
      if (!(error instanceof ZimError)) throw error;
      this.log.warn({ file: fileNameOf(found.location) }, error.message);
      // No scan can see that a remote file has changed.
      const slot = this.slots.get(found.location);
      if (error.kind === 'replaced' && found.archive.source.remote && slot?.opened === found)
        this.pool.drop(keyOfFound(slot));
      throw new DomainError('unavailable', `${error.message}.`);
    }
  }

  private async start(): Promise<void> {
    // A read-only data folder, as in a container, leaves the named archives to serve.
    await mkdir(this.folder, { recursive: true }).catch(() => {});
    await this.descriptions.load();
    const { settled } = await this.scan();
    if (!settled) return void (this.hasAllNamed = true);
    const finish = async (): Promise<void> => {
      await settled;
      await this.scanning;
      await this.scanOnce();
    };
    void finish()
      .catch((err: unknown) => this.log.warn({ err }, 'The library could not be scanned'))
      .finally(() => (this.hasAllNamed = true));
  }

  /** At its first use, since most servers never show it. */
  private openGuide(): Promise<LibraryArchive | undefined> {
    return (this.guide ??= ensureGuide(this.settings.dataDir).then(
      async (location) => (await this.open({ location, signature: '' }, GUIDE_KEY)).opened,
      (err: unknown) => void this.log.warn({ err }, 'The guide could not be written'),
    ));
  }

  private async refresh(): Promise<void> {
    await this.started;
    if (!this.isStale && Date.now() - this.scannedAt <= RESCAN_MS) return;
    await withDeadline(this.scanOnce(), SCAN_WAIT_MS).catch(() => {});
  }

  private scanOnce(): Promise<unknown> {
    return (this.scanning ??= this.scan().finally(() => (this.scanning = undefined)));
  }

  /** `settled` is set if some documents are still being wrapped, and resolves once they are. */
  private async scan(): Promise<{ settled?: Promise<unknown> }> {
    this.isStale = false;
    const places = [...this.settings.archives, this.folder, ...(await readRemoteLinks(this.folder))];
    const found = await Promise.all(
      places.map((place) => findServed(place, libraryKindOf(place, this.settings))),
    );
    for (const { notice } of found) if (notice) this.log.warn(notice);
    const archives = found.flatMap((each) => each.archives);
    const documents = await this.wrapped.follow(
      found.flatMap((each) => each.documents),
      archives,
    );
    const settled = await withDeadline(documents.settled, WRAP_WAIT_MS).then(
      () => ({}),
      () => documents,
    );
    const slots = new Map<string, Slot>();
    for (const file of [...archives, ...documents.list()]) {
      if (file.location === this.folder || slots.has(file.location)) continue;
      const known = this.slots.get(file.location);
      const hasJustFailed =
        known?.signature === file.signature &&
        !known.opened &&
        known.problem !== STILL_ARRIVING &&
        Date.now() - known.triedAt < RETRY_MS;
      const slot = hasJustFailed ? known : await this.open(file);
      if (slot.problem && slot.problem !== known?.problem)
        this.log[slot.problem === BEING_PREPARED ? 'info' : 'warn'](`${labelOf(file)} ${slot.problem}`);
      slots.set(file.location, slot);
    }
    this.pool.keepOnly([GUIDE_KEY, ...[...slots.values()].map(keyOfFound)]);
    // Asked after the files were listed, since an edition is held before it appears. Reading needs no database.
    const { prisma } = this.database;
    const asked = Promise.all([this.heldNames.run(), readWorkNames(prisma), prisma.scriptedWork.findMany()]);
    const decided = await withDeadline(asked, HELD_WAIT_MS).catch(() => undefined);
    if (decided) {
      [this.held, this.workNames] = [new Set(decided[0].flat()), decided[1]];
      this.scripted = new Set(decided[2].map(({ work }) => this.workNames.current(work)));
    }
    this.slots = slots;
    this.index();
    this.scannedAt = Date.now();
    void this.scanned.run(this.served);
    await this.descriptions.keepOnly([...slots.values()].flatMap(({ opened }) => opened ?? []));
    return settled;
  }

  private async open(file: Found, key = keyOfFound(file)): Promise<Slot> {
    if (file.problem) return { ...file, triedAt: Date.now() };
    try {
      const opened = await this.pool.get(key, {
        open: () => openArchive(file.location, { cache: this.cache, attempts: 3, stallMs: 10_000 }),
        prepare: (archive) => this.describe(archive, file),
      });
      return { ...file, opened, triedAt: Date.now() };
    } catch (error) {
      const problem =
        error instanceof ZimError ? error.reason : `cannot be read: ${(error as Error).message}`;
      return { ...file, problem, triedAt: Date.now() };
    }
  }

  private async describe(archive: Archive, { location, signature, wrapped }: Found): Promise<LibraryArchive> {
    // What is there at the start is not kept waiting for having only just been made.
    const mayBeNew = this.scannedAt > 0 && !wrapped;
    if ((await lacksItsEnd(archive)) || (mayBeNew && (await isBeingWritten(archive, location))))
      throw new ZimError('truncated', location, STILL_ARRIVING);
    const version = createHash('sha256')
      .update(JSON.stringify([archive.header, signature]))
      .digest('hex')
      .slice(0, 20);
    const description = await this.descriptions.of(archive, version);
    if (wrapped) description.summary.name = wrapped.name;
    return { ...description, archive, location, version };
  }

  private index(): void {
    const byName = new Map<string, LibraryArchive>();
    const problems: Library['problems'] = [];
    for (const slot of this.slots.values()) {
      const { opened, problem } = slot;
      const file = labelOf(slot);
      const namesake = opened && byName.get(opened.summary.name);
      if (!opened) problems.push({ file, reason: `${file} ${problem}.` });
      else if (!namesake) byName.set(opened.summary.name, opened);
      else if (namesake.summary.id !== opened.summary.id) {
        problems.push({ file, reason: `${file} has the name of another archive; rename one of them.` });
      }
    }
    for (const [name, { summary }] of byName) {
      Object.assign(summary, this.workNames.listed(summary), { held: this.held.has(name) || undefined });
      summary.runsScripts = this.scripted.has(summary.work) || undefined;
    }
    // A second copy is listed only as a problem, but links to it still open.
    this.originals = new Map();
    for (const [name, { summary, location }] of byName) {
      const [original, file] = [withoutCopyMark(name), fileNameOf(location)];
      if (original === name || byName.get(original)?.summary.id !== summary.id) continue;
      this.originals.set(name, original);
      problems.push({ file, reason: `${file} is a second copy of ${original}; you can delete this file.` });
    }
    this.served = [...byName.values()]
      .filter(({ summary }) => !this.originals.has(summary.name))
      .sort(byPreference);
    // A later pair wins, so a name beats a work, and the preferred edition beats the others.
    const worstFirst = this.served.toReversed();
    const keyed = (['work', 'id', 'name'] as const).flatMap((key) =>
      worstFirst.map((each) => [each.summary[key], each] as const),
    );
    this.byKey = new Map([...byName, ...keyed]);
    const { joined } = this.workNames;
    for (const [former, work] of Object.entries(joined))
      if (!this.byKey.has(former) && this.byKey.has(work)) this.byKey.set(former, this.byKey.get(work)!);
    this.listing = {
      archives: this.served.map(({ summary }) => summary).sort((a, b) => a.title.localeCompare(b.title)),
      problems,
      joinedWorks: Object.keys(joined).length > 0 ? joined : undefined,
    };
  }
}

const refusalOf = ({ fault, message }: DocumentError): DomainError =>
  Object.assign(new DomainError(fault === 'too-large' ? 'too-large' : 'unsupported', message), {
    details: { fault },
  });
