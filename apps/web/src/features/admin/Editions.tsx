import type { ManagedEdition, ManagedWorksPage } from '@postil/api-schema';
import { Library, SearchX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { msg, t } from '../../i18n';
import { formatBytes, formatDate } from '../../i18n/format';
import { TYPING_PAUSE_MS } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { EmptyState } from '../../ui/EmptyState';
import { Checkbox } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { toastError } from '../../ui/notify';
import { flavourName } from './flavours';
import { Facts, Filters, Pager, WhenLoaded } from './parts';
import { RenamedWorks } from './RenamedWorks';
import { Subscriptions } from './Subscriptions';
import { editionPath, SwitchDialog } from './SwitchDialog';
import { useAdmin, useAdminSend } from './use-admin';
import { useFilter } from './use-filter';

const ORIGINS: Record<ManagedEdition['origin'], string> = {
  archive: msg('Downloaded'),
  pack: msg('Packed'),
  copy: msg('Copied'),
  upload: msg('Uploaded'),
  found: msg('Added by hand'),
};
const NO_FILTER = { q: '', lang: '', tag: '' };
function EditionRow({ edition, onChange }: { edition: ManagedEdition; onChange(): void }): ReactNode {
  const send = useAdminSend();
  const [isSwitching, setSwitching] = useState(false);
  const { name, current, held, pins, origin, flavour } = edition;
  // A new edition that costs no note its place is switched to unasked, even while this asks.
  if (isSwitching && current) setSwitching(false);
  return (
    <li>
      <div className="grow">
        <p className="row">
          <bdi>{name}</bdi>
          {current && <span className="badge action">{t('In use')}</span>}
          {held && <span className="badge warning">{t('Not in use yet')}</span>}
          {pins > 0 && (
            <span className="badge other-person">
              {t('Pinned by {count, plural, one {# group} other {# groups}}', { count: pins })}
            </span>
          )}
        </p>
        <Facts>
          {formatDate(edition.date)}
          {formatBytes(edition.sizeBytes)}
          {flavourName(flavour)}
          {t(ORIGINS[origin])}
        </Facts>
      </div>
      <div className="row">
        {held && (
          <Link href={readerHref({ archive: name })} className="button quiet">
            {t('Look at it')}
          </Link>
        )}
        {!current && flavour !== 'pack' && (
          <Button look={held ? 'primary' : undefined} onClick={() => setSwitching(true)}>
            {t('Switch to this')}
          </Button>
        )}
        {origin !== 'found' && (
          <FormDialogButton
            label={t('Delete')}
            title={t('Delete this edition?')}
            submit={t('Delete it')}
            danger
            button={{ look: 'quiet' }}
            onSubmit={() => send('DELETE', `${editionPath(name)}?unpin=${pins > 0}`).then(onChange)}
          >
            <p>{t('The file {name} is deleted from the server. Everyone’s notes stay.', { name })}</p>
            <Notice warning>
              {pins > 0 &&
                t('The groups that have pinned it will move to the edition that the library uses.')}
            </Notice>
          </FormDialogButton>
        )}
      </div>
      {isSwitching && <SwitchDialog name={name} onClose={() => (setSwitching(false), onChange())} />}
    </li>
  );
}

function ScriptsSwitch({
  work,
  areOn,
  onChange,
}: {
  work: string;
  areOn: boolean;
  onChange(): void;
}): ReactNode {
  const send = useAdminSend();
  const change = (turnsOn: boolean): void =>
    void send(turnsOn ? 'PUT' : 'DELETE', `works/${encodeURIComponent(work)}/scripts`).then(
      onChange,
      toastError,
    );
  return (
    <Checkbox checked={areOn} onChange={({ target }) => change(target.checked)}>
      {t('Run its scripts for everyone')}{' '}
      {areOn && (
        <span className="muted">
          {t('(in later editions and packs too; highlights are hidden while scripts run)')}
        </span>
      )}
    </Checkbox>
  );
}

export function Editions(): ReactNode {
  const { filter, address, narrow, turnTo } = useFilter('works', NO_FILTER);
  const page = useAdmin<ManagedWorksPage>(address, { afterMs: TYPING_PAUSE_MS, againMs: 5000 });
  // A join changes the subscriptions too.
  const [joinings, setJoinings] = useState(0);
  const isFiltered = Boolean(filter.q || filter.lang || filter.tag);
  return (
    <WhenLoaded from={page}>
      {({ works, total, languages, tags }) => (
        <>
          <Subscriptions key={joinings} />
          <RenamedWorks onChange={() => (setJoinings(joinings + 1), page.reload())} />
          <Filters filter={filter} languages={languages} tags={tags} onChange={narrow} />
          {works.length === 0 && (
            <EmptyState
              icon={isFiltered ? SearchX : Library}
              title={isFiltered ? t('No archive matches') : t('No archives yet')}
            />
          )}
          {works.map(({ work, title, editions }) => (
            <section key={work} className="panel">
              <h2>
                <bdi>{title}</bdi>
              </h2>
              <ul className="divided admin-list admin-editions">
                {editions.map((edition) => (
                  <EditionRow key={edition.name} edition={edition} onChange={page.reload} />
                ))}
              </ul>
              <ScriptsSwitch
                work={work}
                areOn={editions.some((each) => each.runsScripts)}
                onChange={page.reload}
              />
            </section>
          ))}
          <Pager start={filter.start} total={total} onStart={turnTo} />
        </>
      )}
    </WhenLoaded>
  );
}
