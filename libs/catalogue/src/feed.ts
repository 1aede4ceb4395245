import type { CatalogueEntry } from '@postil/api-schema';
import { workOf } from '@postil/zim';
import { archiveNameAt, safeName, webAddress } from './addresses';
import { flavourOf } from './editions';

/** One page of a catalogue, in either version of OPDS. */
export interface Feed {
  /** Those that are ZIM archives. */
  entries: CatalogueEntry[];
  /** The number of publications on the page, whatever they are. */
  publications: number;
  /** How many of them have no link to a ZIM file, and lead to no other feed. */
  withoutLinks: number;
  /** The number on all pages, if the feed says. */
  total?: number;
  next?: string;
  /** Other feeds that this one leads to. */
  sections: string[];
}

export interface Link {
  rel: string;
  type: string;
  href?: string;
  length?: unknown;
}

/** A publication as a feed words it. `name` is Kiwix's, which is the work's. */
export interface Publication extends Pick<
  CatalogueEntry,
  'id' | 'name' | 'flavour' | 'title' | 'description' | 'language' | 'category' | 'tags' | 'date'
> {
  articleCount?: unknown;
  links: Link[];
}

const MAX_TEXT = 500;

export const countOf = (value: unknown): number | undefined =>
  /^\d{1,15}$/.test(String(value).trim()) ? Number(value) : undefined;

/** Short, and without what PostgreSQL or a terminal would choke on. */
export const plainText = (text: string): string =>
  text
    .slice(0, MAX_TEXT)
    .replace(/[\p{Cc}\p{Cs}]/gu, ' ')
    .trim();

export function toEntry(publication: Publication, base: string): CatalogueEntry | undefined {
  const offers = publication.links.flatMap((link) => {
    const url = webAddress(link.href, base);
    const isOffer = /opds-spec.org\/acquisition|^enclosure$|^describedby$/.test(link.rel);
    return url && isOffer && (/zim\b/i.test(link.type) || archiveNameAt(url)) ? { ...link, url } : [];
  });
  // A metalink brings mirrors and checksums.
  const offer = offers.find(({ url }) => url.endsWith('.meta4')) ?? offers[0];
  if (!offer) return undefined;
  const id = plainText(publication.id).replace(/^urn:uuid:/i, '');
  const date = /^\d{4}-\d{2}(-\d{2})?/.exec(publication.date)?.[0] ?? '';
  const flavour = plainText(publication.flavour);
  const madeUp = [publication.name || publication.title || id, flavour, date.slice(0, 7)].filter(Boolean);
  const name = safeName(archiveNameAt(offer.url) ?? madeUp.join('_'));
  const work = workOf({ name: plainText(publication.name), flavour, fileName: name });
  return {
    id,
    name,
    work,
    flavour: flavourOf({ name, work, flavour }),
    title: plainText(publication.title) || name,
    description: plainText(publication.description),
    language: plainText(publication.language),
    category: plainText(publication.category),
    tags: publication.tags.map(plainText).filter(Boolean),
    date,
    sizeBytes: countOf(offer.length) || countOf(offers[0]?.length) || null,
    articleCount: countOf(publication.articleCount) ?? null,
    url: offer.url,
  };
}
