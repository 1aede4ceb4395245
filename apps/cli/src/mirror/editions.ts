import {
  type Comparison,
  type ManagedWorksPage,
  type Subscription,
  type WorkJoins,
} from '@postil/api-schema';
import { type AdminClient, sizeText, tell, withQuery } from './admin-client';
import { findCatalogue, type ListOptions } from './catalogues';

export interface SubscribeOptions {
  catalogue?: string;
  flavour?: string;
  keepMonths?: number;
  keepDays?: number;
}

const editionPath = (name: string): string => `editions/${encodeURIComponent(name.replace(/\.zim$/i, ''))}`;

const rowOf = ({ work, flavour, keepMonths, keepDays, checkedAt, error }: Subscription): string[] => [
  work,
  flavour,
  `keeps ${keepMonths} month${keepMonths === 1 ? '' : 's'} and ${keepDays} day${keepDays === 1 ? '' : 's'}`,
  error ?? (checkedAt ? `checked ${checkedAt}` : ''),
];

export async function works(
  client: AdminClient,
  words: string[],
  { lang, tag, start, count }: ListOptions,
): Promise<void> {
  const page = await client.call<ManagedWorksPage>(
    'GET',
    withQuery('works', { q: words.join(' '), lang, tag, start, count }),
  );
  const rows = page.works
    .flatMap(({ editions }) => editions)
    .map(({ work, name, sizeBytes, origin, current, held, pins }) => [
      ...[work, name, sizeText(sizeBytes), origin],
      [current && 'current', held && 'held', pins > 0 && 'pinned'].filter(Boolean).join(', '),
    ]);
  await client.show(page, rows);
  tell(`${page.works.length} of ${page.total} works`);
}

export async function subscriptions(client: AdminClient): Promise<void> {
  const all = await client.call<Subscription[]>('GET', 'subscriptions');
  await client.show(all, all.map(rowOf));
}

export async function subscribe(client: AdminClient, work: string, options: SubscribeOptions): Promise<void> {
  const { flavour, keepMonths, keepDays } = options;
  const { id: catalogueId } = await findCatalogue(client, options.catalogue);
  const made = await client.call<Subscription>('POST', 'subscriptions', {
    catalogueId,
    work,
    flavour,
    keepMonths,
    keepDays,
  });
  await client.show(made, [rowOf(made)]);
}

export async function unsubscribe(
  client: AdminClient,
  work: string,
  { flavour }: SubscribeOptions,
): Promise<void> {
  const all = await client.call<Subscription[]>('GET', 'subscriptions');
  const ending = all.filter((each) => each.work === work && each.flavour === (flavour ?? each.flavour));
  if (ending.length === 0) throw new Error(`There is no subscription to ${work}.`);
  for (const { id } of ending) await client.call('DELETE', `subscriptions/${id}`);
}

export async function update(client: AdminClient): Promise<void> {
  await client.call('POST', 'subscriptions/check');
  const all = await client.poll<Subscription[]>('subscriptions', (each) =>
    each.every(({ checkedAt }) => checkedAt),
  );
  await client.show(all, all.map(rowOf));
  const failed = all.find(({ error }) => error);
  if (failed) throw new Error(`${failed.work}: ${failed.error}`);
}

export async function switchTo(
  client: AdminClient,
  name: string,
  options: { dryRun?: boolean; yes?: boolean },
): Promise<void> {
  const path = `${editionPath(name)}/comparison`;
  await client.call('POST', path);
  const comparison = await client.poll<Comparison>(path, ({ state }) => state !== 'running');
  const { counts, from, error } = comparison;
  const cost = counts
    ? `${counts.needReattaching} of the groups' ${counts.annotations} annotations will need reattaching after a switch from ${from}.`
    : `The annotations could not be counted: ${error}`;
  await client.show(comparison, [[cost]]);
  if (options.dryRun) return;
  if (counts?.needReattaching !== 0 && !options.yes)
    throw new Error('Nothing was switched; add --yes to switch anyway.');
  await client.call('POST', `${editionPath(name)}/switch`);
}

export async function remove(
  client: AdminClient,
  names: string[],
  { unpin }: { unpin?: boolean },
): Promise<void> {
  for (const name of names) await client.call('DELETE', withQuery(editionPath(name), { unpin }));
}

export async function joins(client: AdminClient): Promise<void> {
  const { joined, suggested } = await client.call<WorkJoins>('GET', 'joins');
  await client.show({ joined, suggested }, [
    ...joined.map(({ former, work }) => [former, work, 'joined']),
    ...suggested.map(({ former, work }) => [former, work, 'suggested']),
  ]);
}

export async function join(client: AdminClient, former: string, work: string): Promise<void> {
  await client.call('POST', 'joins', { former, work });
}

export async function separate(client: AdminClient, former: string, work: string): Promise<void> {
  await client.call('DELETE', withQuery('joins', { former, work }));
}
