import { Injectable } from '@nestjs/common';
import type { CatalogueEntry, NewDownload, Preview, PreviewItem, PreviewQuery } from '@postil/api-schema';
import { EntryFinder } from '@postil/catalogue';
import { DownloadError, sizeAt } from '@postil/server/downloads';
import { DomainError } from '@postil/server/platform';
import { ZimError } from '@postil/zim';
import { isUrl, openArchive } from '@postil/zim/node';
import pLimit from 'p-limit';
import { CatalogueCopies } from '../catalogues/catalogue-copies';
import { CataloguesService } from '../catalogues/catalogues.service';
import { DiskBudget } from '../disk-budget';
import { refuse, sentenceOf } from '../refusals';
import { draftOf } from './download-rows';
import { ArchiveStatuses } from './archive-statuses';
import { readDownloadList, type ListedDownload } from './read-download-list';
import { UndatedLinks } from './undated-links';

/** With the wait for undated links, these stay under the time that the web app gives a request. */
const CATALOGUE_WAIT_MS = 8000;
const SIZES_WAIT_MS = 6000;
const SIZES_AT_ONCE = 4;

const fromEntry = ({ url, name, title, sizeBytes, id }: CatalogueEntry): NewDownload & { id: string } => ({
  source: url,
  name,
  title,
  sizeBytes,
  id,
});

/** No size if the line is too slow or down, which does not keep an archive from being queued. */
async function measure(
  source: string,
  signal: AbortSignal,
): Promise<{ sizeBytes: number | null; id?: string }> {
  if (!isUrl(source)) {
    const archive = await openArchive(source);
    await archive.close();
    return { sizeBytes: archive.source.size, id: archive.id };
  }
  try {
    return { sizeBytes: (await sizeAt(source, { signal })) ?? null };
  } catch (error) {
    if (error instanceof DownloadError && error.kind !== 'unreachable') throw error;
    return { sizeBytes: null };
  }
}

function asProblem(item: Pick<PreviewItem, 'line' | 'text'>, error: unknown): PreviewItem {
  if (![DomainError, DownloadError, ZimError].some((kind) => error instanceof kind)) throw error;
  return { line: item.line, text: item.text, status: 'problem', problem: sentenceOf(error) };
}

/** Says what a list would bring, and whether it fits, without queueing anything. */
@Injectable()
export class PreviewService {
  constructor(
    private readonly catalogues: CataloguesService,
    private readonly copies: CatalogueCopies,
    private readonly statuses: ArchiveStatuses,
    private readonly links: UndatedLinks,
    private readonly disk: DiskBudget,
  ) {}

  async preview(bytes: Uint8Array, { catalogue, folder }: PreviewQuery): Promise<Preview> {
    const read = await Promise.resolve()
      .then(() => readDownloadList(bytes, folder))
      .catch(refuse);
    const locate = await this.locator(read, catalogue);
    const listed = await this.links.dateAll(read);
    const statusOf = await this.statuses.snapshot();
    const seen = new Set<string>();
    const judged = listed.map((asked): PreviewItem => {
      const { line, text, pack } = asked;
      try {
        if ([asked.source ?? asked.key, ...(pack?.topics ?? [])].join().includes('\ufffd'))
          throw new DomainError('invalid', 'Some of its letters cannot be read; save the list as UTF-8.');
        const { id, ...located } = locate(asked);
        const draft = draftOf({ ...located, pack });
        const status = seen.has(draft.claim)
          ? 'repeated'
          : statusOf({ name: draft.name, id: pack ? '' : id });
        seen.add(draft.claim);
        return {
          line,
          text,
          status,
          download: { ...located, title: draft.title, sizeBytes: draft.sizeBytes, pack },
        };
      } catch (error) {
        const isHere =
          !pack && statusOf({ name: asked.key.replace(/\.zim$/i, ''), id: asked.id }) === 'present';
        return isHere ? { line, text, status: 'present' } : asProblem(asked, error);
      }
    });

    const signal = AbortSignal.timeout(SIZES_WAIT_MS);
    const items = await pLimit(SIZES_AT_ONCE).map(judged, async (item) => {
      const { download, status } = item;
      if (status !== 'new' || !download || download.pack || (download.sizeBytes && isUrl(download.source)))
        return item;
      return measure(download.source, signal).then(
        async ({ sizeBytes, id }): Promise<PreviewItem> => ({
          ...item,
          status: id && sizeBytes && (await this.statuses.twinOf({ id, sizeBytes })) ? 'present' : status,
          download: { ...download, sizeBytes },
        }),
        (error: unknown) => asProblem(item, error),
      );
    });
    const fresh = items.filter(({ status }) => status === 'new');
    const totalBytes = fresh.reduce((sum, { download }) => sum + (download?.sizeBytes ?? 0), 0);
    const disk = await this.disk.get();
    return { items, totalBytes, disk, fits: totalBytes <= disk.availableBytes };
  }

  /** A catalogue is contacted only if there are names to look up. */
  private async locator(
    listed: ListedDownload[],
    catalogueId?: string,
  ): Promise<(asked: ListedDownload) => NewDownload & { id?: string }> {
    const canLookUp = catalogueId !== undefined || (await this.catalogues.list()).length > 0;
    const catalogue = canLookUp ? await this.catalogues.get(catalogueId) : undefined;
    const mustLookUp = catalogue && listed.some(({ source }) => !source);
    const finder = new EntryFinder(
      mustLookUp ? await this.copies.whole(catalogue.url, CATALOGUE_WAIT_MS) : [],
    );
    const byAddress = new Map(this.copies.known().map((entry) => [entry.url, entry]));

    return ({ source, key, id, name, title, sizeBytes }) => {
      if (source)
        return {
          id,
          title,
          sizeBytes,
          ...(byAddress.has(source) && fromEntry(byAddress.get(source)!)),
          source,
          ...(name && { name }),
        };
      if (!catalogue)
        throw new DomainError('invalid', `Add a catalogue to look "${key}" up in, or give its address.`);
      const found = finder.find(key);
      if (!('choices' in found)) return fromEntry(found);
      const choices = found.choices.length > 0 ? `; it has ${found.choices.join(', ')}` : '';
      throw new DomainError('not-found', `${catalogue.title} has no archive named "${key}"${choices}.`);
    };
  }
}
