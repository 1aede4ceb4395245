import { type HeldFormula, holdTex, markTypeset } from '@postil/maths';
import type { Resource } from '../article-frame.types';
import type { Origin } from '../frame/page/files';
import { parsePage } from '../frame/page/sanitize';
import { ENGLISH, entryPage } from '../host/entry-page';

/** A page in a document with no window, where nothing runs or loads. */
export interface PageCopy {
  page: Document;
  origin: Origin;
  held: HeldFormula[];
}

export function parseCopy(entry: Resource): PageCopy {
  const page = parsePage(entryPage(entry, ENGLISH));
  const base = page.querySelector('base[href]')?.getAttribute('href') ?? undefined;
  const held = holdTex(page);
  markTypeset(page);
  return { page, origin: { from: entry.path, base }, held };
}
