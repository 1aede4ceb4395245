import type { Catalogue, CataloguePage } from '@postil/api-schema';
import { type AdminClient, sizeText, tell, withQuery } from './admin-client';

export interface ListOptions {
  catalogue?: string;
  lang?: string;
  category?: string;
  tag?: string;
  maxSize?: string;
  start?: string;
  count?: string;
}

/** By its title, address or id; or else the first. */
export async function findCatalogue(client: AdminClient, key?: string): Promise<Catalogue> {
  const all = await client.call<Catalogue[]>('GET', 'catalogues');
  const found = all.find(
    ({ id, title, url }) => !key || [id, title, url].some((each) => each.toLowerCase() === key.toLowerCase()),
  );
  if (found) return found;
  throw new Error(
    `There is no catalogue${key ? ` named ${key}` : ' yet'}; add one with "postil mirror add-catalogue".`,
  );
}

const rowOf = ({ title, url }: Catalogue): string[] => [title, url];

export async function catalogues(client: AdminClient): Promise<void> {
  const all = await client.call<Catalogue[]>('GET', 'catalogues');
  await client.show(all, all.map(rowOf));
}

export async function addCatalogue(
  client: AdminClient,
  url: string,
  { title }: { title?: string },
): Promise<void> {
  const added = await client.call<Catalogue>('POST', 'catalogues', { url, title });
  await client.show(added, [rowOf(added)]);
}

export async function removeCatalogue(client: AdminClient, key: string): Promise<void> {
  await client.call('DELETE', `catalogues/${(await findCatalogue(client, key)).id}`);
}

export async function browse(client: AdminClient, words: string[], options: ListOptions): Promise<void> {
  const { catalogue, lang, category, tag, maxSize, start, count } = options;
  const { id } = await findCatalogue(client, catalogue);
  const path = withQuery(`catalogues/${id}/entries`, {
    q: words.join(' '),
    lang,
    category,
    tag,
    maxSize,
    start,
    count,
  });
  const page = await client.poll<CataloguePage>(path, ({ complete }) => complete);
  await client.show(
    page,
    page.entries.map((each) => [
      each.name,
      sizeText(each.sizeBytes),
      each.language,
      each.presence,
      each.title,
    ]),
  );
  tell(`${page.entries.length} of ${page.total}`);
  if (page.withoutLinks > 0)
    tell(`Left out, because the catalogue gives no link to a ZIM file: ${page.withoutLinks}`);
}
