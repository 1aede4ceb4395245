import { Injectable } from '@nestjs/common';
import type { Catalogue, CataloguePage, CatalogueQuery, NewCatalogue } from '@postil/api-schema';
import {
  atKiwixToday,
  facetsOf,
  KIWIX_CATALOGUE,
  matcherFor,
  splitList,
  webAddress,
} from '@postil/catalogue';
import { type Actor, AuditLog, Database, DomainError } from '@postil/server/platform';
import { ArchiveStatuses } from '../queue/archive-statuses';
import { bytesOf, refuse } from '../refusals';
import { CatalogueCopies } from './catalogue-copies';
import { discoverFeed } from './read-catalogue';

const FIELDS = { id: true, title: true, url: true };
/** After this, what has arrived is shown. */
const BROWSE_WAIT_MS = 3000;

function addressOf(typed: string): string {
  const url = webAddress(typed.includes('://') ? typed : `http://${typed}`);
  if (!url) throw new DomainError('invalid', `"${typed}" is not an http or https address.`);
  const { username, password } = new URL(url);
  if (username || password)
    throw new DomainError('invalid', 'A catalogue that needs a password cannot be added.');
  return atKiwixToday(url.replace(/#.*/, ''));
}

@Injectable()
export class CataloguesService {
  constructor(
    private readonly database: Database,
    private readonly copies: CatalogueCopies,
    private readonly statuses: ArchiveStatuses,
    private readonly audit: AuditLog,
  ) {}

  list(): Promise<Catalogue[]> {
    return this.database.prisma.catalogue.findMany({ select: FIELDS, orderBy: { createdAt: 'asc' } });
  }

  /** With no id, the one that was added first. */
  async get(id?: string): Promise<Catalogue> {
    const found = (await this.list()).find((catalogue) => catalogue.id === (id ?? catalogue.id));
    if (found) return found;
    throw new DomainError(
      'not-found',
      id ? 'There is no such catalogue.' : 'Add a catalogue first, so that Postil can look up names in it.',
    );
  }

  /** Adding one twice gives the same one. Adding Kiwix's contacts nobody. */
  async add(actor: Actor, given: NewCatalogue): Promise<Catalogue> {
    const address = given.url.toLowerCase() === 'kiwix' ? KIWIX_CATALOGUE : addressOf(given.url);
    const isKiwix = address === KIWIX_CATALOGUE;
    const url = isKiwix ? address : await discoverFeed(address).catch(refuse);
    const title = given.title || (isKiwix ? 'Kiwix' : new URL(url).host);
    const catalogue = await this.database.prisma.catalogue.upsert({
      where: { url },
      create: { url, title },
      update: { title: given.title || undefined },
      select: FIELDS,
    });
    await this.audit.record(actor, 'catalogue.add', url);
    return catalogue;
  }

  /** Its subscriptions end with it. What it has brought, or will, stays. */
  async remove(actor: Actor, id: string): Promise<void> {
    const { url } = await this.get(id);
    await this.database.prisma.catalogue.delete({ where: { id } });
    this.copies.forget(url);
    await this.audit.record(actor, 'catalogue.remove', url);
  }

  async browse(
    id: string,
    { start, count, refresh, maxSize, ...filter }: CatalogueQuery,
  ): Promise<CataloguePage> {
    const matches = matcherFor({ ...filter, maxBytes: maxSize ? bytesOf(maxSize) : undefined });
    const { entries, complete, withoutLinks } = await this.copies.soFar(
      (await this.get(id)).url,
      BROWSE_WAIT_MS,
      refresh,
    );
    const found = entries.filter(matches);
    const statusOf = await this.statuses.snapshot();
    return {
      entries: found.slice(start, start + count).map((entry) => ({ ...entry, presence: statusOf(entry) })),
      total: found.length,
      complete,
      withoutLinks,
      languages: facetsOf(entries, ({ language }) => splitList(language)),
      categories: facetsOf(entries, ({ category }) => [category]),
      tags: facetsOf(entries, ({ tags }) => tags),
    };
  }
}
