import { type Archive, readMetadata } from '@postil/zim';
import { DocumentError } from '../document-error';
import { gutenberg } from './gutenberg';
import { kolibri } from './kolibri';
import type { Layout } from './layout';
import { libreTexts } from './libretexts';
import { nautilus } from './nautilus';
import { ownFiles } from './own-files';
import { videoLists } from './video-lists';
import { warcCrawl } from './warc-crawl';
import { youtube } from './youtube';

const ADAPTERS = [ownFiles, warcCrawl, libreTexts, nautilus, gutenberg, youtube, videoLists, kolibri];
/** Their pages are plain HTML. Looking for other layouts' entries would cost a remote archive many requests. */
const PLAIN_SCRAPERS = /mwoffliner|sotoki|devdocs/i;

function unlessDamaged(error: unknown): false {
  if (error instanceof DocumentError) return false;
  throw error;
}

/** By the `Scraper` metadata, or else by the entries present. Undefined for an archive of plain pages. */
export async function chooseLayout(archive: Archive): Promise<Layout | undefined> {
  const { Scraper = '', Name = '' } = await readMetadata(archive);
  const named = ADAPTERS.filter(({ scraper }) => scraper.test(Scraper));
  if (named.length === 0 && (PLAIN_SCRAPERS.test(Scraper) || /^(kiwix\.)?wik/.test(Name))) return undefined;
  for (const adapter of named.length > 0 ? named : ADAPTERS) {
    const layout = await adapter.open(archive);
    // A site may have a file of such a name by chance.
    if (layout && (named.length > 0 || (await layout.shelf().then(() => true, unlessDamaged)))) return layout;
  }
  return undefined;
}
