import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { replaceFile } from '@postil/system';
import { fileKindOf, stemOf } from '@postil/documents/file-kinds';
import { SERVER } from '@postil/heavy-work';
import { archiveNameOf } from '@postil/zim';
import type { Found } from '../find-archives';
import { signatureOfStats } from './file-signature';
import type { FoundDocument } from './find-documents';
import { wrapPool } from './wrap-pool';
import type { Outcome } from './wrap-tasks';

interface Job {
  outcome?: Outcome;
  running?: Promise<void>;
  /** Set after a failure that is not the file's, such as a full disk. */
  retryAt?: number;
}

/** Take a new number whenever an unchanged file would be wrapped differently. */
const VERSION = 1;
/** A long video from a slow stick. */
const WRAP_MS = 3_600_000;
const RETRY_MS = 30_000;
export const BEING_PREPARED = 'is being prepared';

const keyOf = ({ place, within }: FoundDocument): string =>
  createHash('sha256')
    .update(JSON.stringify([VERSION, place, within]))
    .digest('hex')
    .slice(0, 20);

/** Each document's file name less its ending, or with as much more as tells it from every other archive. */
function nameAll(documents: FoundDocument[], archives: Found[]): string[] {
  const forms = documents.map((document) => {
    const { place } = document;
    const stem = fileKindOf(place) ? stemOf(basename(place)) : basename(place);
    return [
      stem,
      `${stem}_${extname(place).slice(1)}`,
      `${basename(dirname(place))}_${stem}`,
      `${stem}_${keyOf(document).slice(0, 6)}`,
    ];
  });
  const counts = new Map<string, number>();
  for (const name of [...forms.flat(), ...archives.map(({ location }) => archiveNameOf(location))])
    counts.set(name, (counts.get(name) ?? 0) + 1);
  return forms.map((names) => names.find((name) => counts.get(name) === 1) ?? names.at(-1)!);
}

/** Keeps in `folder` an archive for each document that is served, and makes it again when one of its files changes. */
export class WrappedFiles {
  private readonly pool = wrapPool({ atOnce: 1, waiting: Infinity, waitingEach: Infinity, timeMs: WRAP_MS });
  private jobs = new Map<string, Job>();
  private tidiedFor?: string;

  constructor(
    private readonly folder: string,
    private readonly onWrapped: () => void = () => {},
  ) {}

  /** Starts what is due. `settled` resolves when that is done, and `list` gives what there is at the time. */
  async follow(
    given: FoundDocument[],
    archives: Found[],
  ): Promise<{ settled: Promise<unknown>; list(): Found[] }> {
    // A file that was named, and lies in a folder that was too, is served once.
    const documents = [...new Map(given.map((each) => [each.place, each])).values()];
    const jobs = new Map(
      documents.map((each) => [keyOf(each), this.jobs.get(keyOf(each)) ?? {}] as [string, Job]),
    );
    this.jobs = jobs;
    await Promise.all(documents.map((each) => this.check(each, jobs.get(keyOf(each))!)));
    await this.tidy();
    const names = nameAll(documents, archives);
    return {
      settled: Promise.all([...jobs.values()].flatMap(({ running }) => running ?? [])),
      list: () => documents.map((each, at) => this.describe(each, names[at]!, jobs.get(keyOf(each))!)),
    };
  }

  close(): void {
    this.pool.close();
  }

  private fileOf(document: FoundDocument, id: string): string {
    return join(this.folder, `${keyOf(document)}-${id}.zim`);
  }

  private describe(document: FoundDocument, name: string, { outcome }: Job): Found {
    const file = basename(document.place);
    if (outcome?.id)
      return { location: this.fileOf(document, outcome.id), signature: name, wrapped: { file, name } };
    const said = outcome?.problem?.replace(/\.$/, '');
    const problem = !said
      ? BEING_PREPARED
      : said.startsWith(`${file} `)
        ? said.slice(file.length + 1)
        : `cannot be read: ${said}`;
    return { location: document.place, signature: problem, problem };
  }

  private async check(document: FoundDocument, job: Job): Promise<void> {
    if (job.running || Date.now() < (job.retryAt ?? 0)) return;
    const stem = join(this.folder, keyOf(document));
    job.outcome ??= await readFile(`${stem}.json`, 'utf8')
      .then((text) => JSON.parse(text) as Outcome)
      .catch(() => undefined);
    if (job.outcome && !job.retryAt && (await this.isCurrent(document, job.outcome))) return;
    const wrap = async (): Promise<void> => {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      job.outcome = await this.pool.run(SERVER, 'wrapServed', [document, stem]);
      job.retryAt = undefined;
      if (job.outcome.id) await replaceFile(`${stem}.json`, JSON.stringify(job.outcome));
    };
    job.running ??= wrap()
      .catch((error: Error) => {
        job.outcome = { signatures: {}, problem: error.message };
        job.retryAt = Date.now() + RETRY_MS;
      })
      .finally(() => {
        job.running = undefined;
        this.onWrapped();
      });
  }

  private async isCurrent(document: FoundDocument, { id, signatures }: Outcome): Promise<boolean> {
    const changes = Object.entries(signatures).map(
      async ([file, signature]) => signatureOfStats(await stat(file).catch(() => undefined)) !== signature,
    );
    return !(await Promise.all(changes)).includes(true) && (!id || existsSync(this.fileOf(document, id)));
  }

  /** Removes the archives of files that are gone or changed. A process that has one open can still read it. */
  private async tidy(): Promise<void> {
    const wanted = [...this.jobs].flatMap(([key, { outcome }]) => [
      `${key}.json`,
      `${key}-${outcome?.id}.zim`,
    ]);
    if (this.tidiedFor === wanted.join()) return;
    this.tidiedFor = wanted.join();
    const kept = new Set(wanted);
    for (const name of await readdir(this.folder).catch(() => [])) {
      const file = join(this.folder, name);
      const job = this.jobs.get(name.split(/[-.]/, 1)[0]!);
      if (kept.has(name) || job?.running || name.endsWith(`-${job?.outcome?.id}.zim`)) continue;
      // A draft may be that of another process of the cluster.
      const ageMs = Date.now() - ((await stat(file).catch(() => undefined))?.mtimeMs ?? 0);
      if (!name.includes('-draft-') || ageMs > WRAP_MS) await rm(file, { force: true }).catch(() => {});
    }
  }
}
