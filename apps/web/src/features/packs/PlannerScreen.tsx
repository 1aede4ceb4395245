import './packs.css';
import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { plannerHref } from '../../data/addresses/screen-addresses';
import { findArchive, offered, sharedArchives, useLibrary } from '../../data/archives/catalog';
import { editionLabel } from '../../data/archives/edition-label';
import { packSource } from '../../data/archives/pack-source';
import { platform } from '../../data/device/platform';
import type { DeviceArchive } from '../../data/device/records';
import { useStoredArchives } from '../../data/device/stored-archives';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { useLoaded } from '../../lib/use-loaded';
import { EmptyState, Loading } from '../../ui/EmptyState';
import { Field, Form } from '../../ui/Field';
import { Screen } from '../../ui/Screen';
import { TransferCard } from '../library';
import { Planner } from './Planner';

const measureRoom = async (): Promise<{ freeBytes?: number }> => ({ freeBytes: await platform.freeBytes() });

function Arrived({ archive: { summary }, page }: { archive: DeviceArchive; page?: string }): ReactNode {
  return (
    <EmptyState
      icon={CircleCheck}
      title={t('It is on this device')}
      action={
        <Link href={readerHref({ archive: summary.name, path: page })} className="button primary">
          {t('Read it')}
        </Link>
      }
    >
      {t('{count, plural, one {# article} other {# articles}} in {size}, which you can read offline.', {
        count: summary.articleCount,
        size: formatBytes(summary.sizeBytes),
      })}
    </EmptyState>
  );
}

function ChooseSource(): ReactNode {
  const { account } = useProfile();
  const [, navigate] = useLocation();
  return (
    <Screen title={t('Make a pack')} width="narrow">
      <div className="panel">
        <Form
          submit={t('Continue')}
          onSubmit={async ({ source = '' }) => navigate(plannerHref(source.trim()))}
        >
          <Field
            name="source"
            label={t('Archive')}
            list="pack-sources"
            dir="ltr"
            required
            hint={
              account?.admin
                ? t('Its name in the library or in a catalogue, or the web address of a .zim file.')
                : t('Its name in the library, or in one of this server’s catalogues.')
            }
          />
          <datalist id="pack-sources">
            {offered(sharedArchives()).map(({ name, title }) => (
              <option key={name} value={name} label={title} />
            ))}
          </datalist>
        </Form>
      </div>
    </Screen>
  );
}

export function PlannerScreen(): ReactNode {
  const [params, setParams] = useSearchParams();
  const { archives, transfers } = useStoredArchives();
  const { value: room } = useLoaded(measureRoom);
  useLibrary();
  const name = params.get('archive');
  const page = params.get('page') ?? undefined;
  if (!name) return <ChooseSource />;

  const old = archives.find(({ summary, pack }) => pack && summary.name === name);
  const { source, archive, isNewer } = old
    ? packSource(old, sharedArchives())
    : { source: name, archive: findArchive(sharedArchives(), name), isNewer: false };
  // In the address, so that a reload comes back to the progress.
  const transfer = transfers.find(({ key }) => key === params.get('download'));
  const arrived = archives.find(({ key }) => key === params.get('download'));
  const title =
    (old?.summary ?? archive ?? transfer ?? arrived?.summary)?.title ?? name.replace(/^.*\/|\.zim$/g, '');

  return (
    <Screen
      title={
        isNewer
          ? t('Update {title}', { title })
          : old
            ? t('Widen {title}', { title })
            : t('Take {title} offline', { title })
      }
      width={transfer || arrived ? 'medium' : undefined}
    >
      {transfer ? (
        <>
          <TransferCard transfer={transfer} />
          <p className="muted small">
            {t(
              'You can read while you wait. If you close Postil, the download continues when you open it again.',
            )}
          </p>
        </>
      ) : arrived ? (
        <Arrived archive={arrived} page={page} />
      ) : room ? (
        <>
          {old && (
            <p className="muted">
              {isNewer
                ? t('The new pack comes from the edition of {date}, and replaces this one: {pack}', {
                    date: archive!.date,
                    pack: editionLabel(old.summary),
                  })
                : t('The new pack replaces this one: {pack}', { pack: editionLabel(old.summary) })}
            </p>
          )}
          <Planner
            key={name}
            {...{ source, archive, old, page, ...room }}
            onBegun={(download) => setParams({ ...Object.fromEntries(params), download }, { replace: true })}
          />
        </>
      ) : (
        <Loading label={t('Measuring the free space')} />
      )}
    </Screen>
  );
}
