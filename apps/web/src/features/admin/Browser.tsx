import type { Catalogue, CatalogueEntry, CataloguePage, Subscription } from '@postil/api-schema';
import { RefreshCw, SearchX, Unlink } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { perProfile, useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { formatBytes, formatDate, formatLanguages } from '../../i18n/format';
import { createStore, type Store, useStore } from '../../lib/store';
import { TYPING_PAUSE_MS } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';
import { flavourName } from './flavours';
import { FacetField, Facts, Filters, Pager, WhenLoaded } from './parts';
import { Review } from './Review';
import { SubscribeButton } from './Subscriptions';
import { useAdmin, useAdminSend } from './use-admin';
import { useFilter } from './use-filter';

type Entry = CataloguePage['entries'][number];

const SIZES = [100e6, 1e9, 10e9, 50e9];
const NO_FILTER = { q: '', lang: '', category: '', tag: '', maxSize: '' };

interface Place {
  ticks: Store<CatalogueEntry[]>;
  filters: Store<typeof NO_FILTER & { start: number }>;
}

/** By catalogue, so that an admin who looks at another screen comes back to the same list. */
const placesOf = perProfile(() => new Map<string, Place>());

function usePlace(id: string): Place {
  const places = placesOf(useProfile());
  if (!places.has(id))
    places.set(id, {
      ticks: createStore<CatalogueEntry[]>([]),
      filters: createStore({ ...NO_FILTER, start: 0 }),
    });
  return places.get(id)!;
}

const whileArriving = ({ complete }: CataloguePage): number | undefined => (complete ? undefined : 500);

function EntryRow({
  entry,
  ticked,
  onTick,
  children,
}: {
  entry: Entry;
  ticked: boolean;
  onTick(): void;
  children: ReactNode;
}): ReactNode {
  const { title, name, description, presence, sizeBytes, articleCount } = entry;
  return (
    <li>
      <label className="check grow">
        <input type="checkbox" checked={ticked} disabled={presence !== 'new' && !ticked} onChange={onTick} />
        <div className="grow">
          <h3 className="row">
            <bdi>{title}</bdi>
            {presence !== 'new' && (
              <span className="badge action">
                {presence === 'present' ? t('In the library') : t('In the queue')}
              </span>
            )}
          </h3>
          <p className="small">
            <bdi>{description}</bdi>
          </p>
          <Facts>
            {sizeBytes && formatBytes(sizeBytes)}
            {entry.language && formatLanguages(entry.language)}
            {flavourName(entry.flavour)}
            {articleCount &&
              t('{count, plural, one {# article} other {# articles}}', { count: articleCount })}
            {formatDate(entry.date)}
            {name}
          </Facts>
        </div>
      </label>
      {children}
    </li>
  );
}

export function Browser({ catalogue }: { catalogue: Catalogue }): ReactNode {
  const send = useAdminSend();
  const refreshing = useTask();
  const { ticks, filters } = usePlace(catalogue.id);
  const [ticked, setTicked] = [useStore(ticks), ticks.set];
  const [isReviewing, setReviewing] = useState(false);
  const path = `catalogues/${catalogue.id}/entries`;
  const { filter, address, narrow, turnTo } = useFilter(path, NO_FILTER, filters);
  const page = useAdmin(address, { afterMs: TYPING_PAUSE_MS, againMs: whileArriving });
  const subscriptions = useApi<Subscription[]>('api/admin/subscriptions');
  const isTicked = (entry: CatalogueEntry): boolean => ticked.some(({ name }) => name === entry.name);
  const toggle = (entry: CatalogueEntry): void =>
    setTicked(isTicked(entry) ? ticked.filter(({ name }) => name !== entry.name) : [...ticked, entry]);

  return (
    <WhenLoaded from={page}>
      {({ entries, total, complete, withoutLinks, languages, categories, tags }) => {
        const unticked = entries.filter((entry) => entry.presence === 'new' && !isTicked(entry));
        const isEmpty = complete && total === 0 && Object.values(filter).every((value) => !value);
        const noLinks =
          withoutLinks > 0 &&
          t(
            '{count, plural, one {# title in this catalogue has} other {# titles in this catalogue have}} no link to a ZIM file. Ask its owner to turn on downloads, or to send you the files.',
            { count: withoutLinks },
          );
        return (
          <>
            {!isEmpty && (
              <Filters filter={filter} languages={languages} tags={tags} onChange={narrow}>
                <FacetField
                  label={t('Category')}
                  facets={categories}
                  value={filter.category}
                  onChange={(category) => narrow({ category })}
                />
                <SelectField
                  label={t('Size')}
                  value={filter.maxSize}
                  onChange={(event) => narrow({ maxSize: event.target.value })}
                >
                  <option value="">{t('Any')}</option>
                  {SIZES.map((size) => (
                    <option key={size} value={size}>
                      {t('Up to {size}', { size: formatBytes(size) })}
                    </option>
                  ))}
                </SelectField>
              </Filters>
            )}
            <Notice>{!complete && t('The rest of the catalogue is still loading.')}</Notice>
            <Notice>{!isEmpty && noLinks}</Notice>
            <Notice warning>{refreshing.error}</Notice>
            <div className="row">
              <Button
                look="quiet"
                disabled={unticked.length === 0}
                onClick={() => setTicked([...ticked, ...unticked])}
              >
                {t('Tick all on this page')}
              </Button>
              <span className="grow" />
              <Button
                look="quiet"
                icon={RefreshCw}
                disabled={refreshing.busy}
                onClick={() =>
                  refreshing.run(() => send('GET', `${path}?refresh=true&count=1`).then(page.reload))
                }
              >
                {t('Refresh')}
              </Button>
            </div>
            {isEmpty ? (
              <EmptyState icon={Unlink} title={t('This catalogue has nothing to download')}>
                {noLinks}
              </EmptyState>
            ) : entries.length === 0 ? (
              complete && <EmptyState icon={SearchX} title={t('No archive matches')} />
            ) : (
              <ul className="panel divided admin-list" aria-label={t('Archives')}>
                {entries.map((entry) => (
                  <EntryRow
                    key={entry.name}
                    entry={entry}
                    ticked={isTicked(entry)}
                    onTick={() => toggle(entry)}
                  >
                    <SubscribeButton
                      subscriptions={subscriptions}
                      catalogueId={catalogue.id}
                      of={entry}
                      bringsBytes={entry.presence === 'new' ? entry.sizeBytes : undefined}
                    />
                  </EntryRow>
                ))}
              </ul>
            )}
            <Pager start={filter.start} total={total} onStart={turnTo} />
            {ticked.length > 0 && (
              <div className="panel row admin-basket">
                <span className="grow" role="status">
                  {t('{count, number} ticked: {size}', {
                    count: ticked.length,
                    size: formatBytes(ticked.reduce((sum, { sizeBytes }) => sum + (sizeBytes ?? 0), 0)),
                  })}
                </span>
                <Button look="quiet" onClick={() => setTicked([])}>
                  {t('Untick all')}
                </Button>
                <Button look="primary" onClick={() => setReviewing(true)}>
                  {t('Download…')}
                </Button>
              </div>
            )}
            {isReviewing && (
              <Review
                list={ticked.map(({ url }) => url).join('\n')}
                catalogueId={catalogue.id}
                onClose={() => setReviewing(false)}
                onQueued={() => setTicked([])}
              />
            )}
          </>
        );
      }}
    </WhenLoaded>
  );
}
