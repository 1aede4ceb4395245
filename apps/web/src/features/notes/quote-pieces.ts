import type { Target } from '@postil/annotations';
import { type PageCopy, parseCopy, quoteWithFormulas, typesetQuote } from '@postil/reader-frame/copy';
import { editionFor, findArchive, knownArchives, openArchive } from '../../data/archives/catalog';
import type { PageCache } from '../../data/archives/page-cache';
import { QUOTE_SHOWN } from './quote-preview';

const PAGES_KEPT = 3;
/** Parsing a longer page would hold the app up for the sake of one quote. */
const LARGEST_PAGE_BYTES = 2e6;
const LONGEST_TEX = 2500;

const copies = new WeakMap<PageCache, Map<string, Promise<PageCopy | undefined>>>();

/** Undefined if the page cannot be had. */
async function readCopy(name: string, path: string, pages: PageCache): Promise<PageCopy | undefined> {
  const entry = await (await openArchive(name, { pages }))?.read(path);
  if (!entry || entry.bytes.length > LARGEST_PAGE_BYTES) return undefined;
  return parseCopy(entry);
}

function copyOf({ work, path, archiveId = '' }: Target, pages: PageCache): Promise<PageCopy | undefined> {
  const edition = findArchive(knownArchives(), archiveId) ?? editionFor(work);
  if (!edition) return Promise.resolve(undefined);
  const kept = copies.get(pages) ?? copies.set(pages, new Map()).get(pages)!;
  const key = `${edition.id}/${path}`;
  const copy = kept.get(key) ?? readCopy(edition.name, path, pages).catch(() => void kept.delete(key));
  kept.delete(key);
  kept.set(key, copy);
  if (kept.size > PAGES_KEPT) kept.delete(kept.keys().next().value!);
  return copy;
}

/** A quote as words and typeset formulas. One that was made here carries its TeX; any other needs its page for the macros. */
export async function quotePieces(place: Target, pages: PageCache): Promise<(string | Element)[]> {
  const { exact, prefix, suffix, tex } = place.quote!;
  if (tex) return typesetQuote(tex.slice(0, LONGEST_TEX));
  const quote = {
    prefix: prefix.slice(-QUOTE_SHOWN),
    exact: exact.slice(0, QUOTE_SHOWN),
    suffix: (exact.slice(QUOTE_SHOWN) || suffix).slice(0, QUOTE_SHOWN),
  };
  return quoteWithFormulas(quote, await copyOf(place, pages));
}
