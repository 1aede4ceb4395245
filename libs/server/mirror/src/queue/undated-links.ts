import { Injectable } from '@nestjs/common';
import type { NewDownload } from '@postil/api-schema';
import { archiveNameAt, hasDate, safeName, webAddress } from '@postil/catalogue';
import { datedSource, DownloadError, firstAnswering, locateDownload } from '@postil/server/downloads';
import { describeArchive, ZimError } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import pLimit from 'p-limit';
import { ArchiveStatuses } from './archive-statuses';
import { hasChosenName } from './download-rows';

type Link = Partial<Pick<NewDownload, 'source' | 'name' | 'pack'>>;

const WAIT_MS = 4000;
const AT_ONCE = 4;
const LETTERS = ['', ...'abcdefghijklmnopqrstuvwxyz'];

/** A link with no date brings another edition each time, and each needs a name of its own. */
@Injectable()
export class UndatedLinks {
  constructor(private readonly statuses: ArchiveStatuses) {}

  /** A name that was chosen, and is not just the link's, is kept. */
  isUndated({ source = '', name }: Link): boolean {
    const url = webAddress(source);
    const own = url && archiveNameAt(url);
    return !!own && !hasDate(own) && !hasChosenName({ source, name });
  }

  /** Each with the name and address of today's edition. What does not answer soon is left for the worker to ask. */
  async dateAll<Each extends Link>(links: Each[]): Promise<Each[]> {
    const signal = AbortSignal.timeout(WAIT_MS);
    return pLimit(AT_ONCE).map(links, async (link) =>
      this.isUndated(link) ? { ...link, ...(await this.today(link, signal).catch(unlessFault)) } : link,
    );
  }

  async today({ source, pack }: Link, signal: AbortSignal): Promise<Link | undefined> {
    const url = webAddress(source)!;
    const dated = await datedSource(url, { signal });
    return dated ? { ...dated, name: safeName(dated.name) } : pack ? undefined : this.replacing(url, signal);
  }

  /** A file may also be replaced under one name. If an earlier one has taken that, its own date tells them apart. */
  private async replacing(source: string, signal: AbortSignal): Promise<Link | undefined> {
    const name = safeName(archiveNameAt(source)!);
    const statusOf = await this.statuses.snapshot();
    if (statusOf({ name }) !== 'present') return undefined;
    const url = await firstAnswering(await locateDownload(source, { signal }), { signal });
    const archive = await openArchive(url, { signal, attempts: 1 });
    const summary = await describeArchive(archive).finally(() => archive.close());
    const month = (hasDate(summary.date) ? summary.date : new Date().toISOString()).slice(0, 7);
    const free = LETTERS.map((letter) => safeName(`${name}_${month}${letter}`)).find(
      (each) => statusOf({ name: each }) !== 'present',
    );
    return { source, name: (await this.statuses.twinOf(summary)) ?? free };
  }
}

/** Trouble with the other server shows when the download is measured or made. */
function unlessFault(error: unknown): undefined {
  if (error instanceof DownloadError || error instanceof ZimError || error instanceof DOMException)
    return undefined;
  throw error;
}
