import './history.css';
import type { Visit } from '@postil/api-schema';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'wouter';
import { hrefOfVisit } from '../../data/addresses/visit-address';
import { knownArchives, useEditions, workTitle } from '../../data/archives/catalog';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { toastError } from '../../ui/notify';

const SHOWN = 3;

function Visits({ visits, className }: { visits: Visit[]; className: string }): ReactNode {
  return (
    <ul className={className}>
      {visits.map((visit) => (
        <li key={`${visit.work}/${visit.path}`}>
          <Link href={hrefOfVisit(visit) ?? '/'} state={{ position: visit.position }} className="visit">
            <span className="one-line" dir="auto">
              {visit.title || visit.path}
            </span>
            <span className="one-line muted small" dir="auto">
              {workTitle(visit.work)}
            </span>
          </Link>
        </li>
      ))}
    </ul>
  );
}

/** A corrected handout may have another path, and is still the same thing to read. */
function withHandoutsOnce(visits: Visit[]): Visit[] {
  const handouts = new Set(knownArchives().flatMap(({ handoutId, work }) => (handoutId ? work : [])));
  return visits.filter(
    ({ work }, at) => !handouts.has(work) || visits.findIndex((each) => each.work === work) === at,
  );
}

/** The last few articles, from any of the user's devices, each opening where it was left. */
export function ContinueReading(): ReactNode {
  const { history } = useProfile();
  useEditions();
  const visits = useStore(history.recent)?.filter(hrefOfVisit) ?? [];
  const [showAll, setShowAll] = useState(false);
  useEffect(() => void history.sync(), [history]);
  if (visits.length === 0) return null;
  return (
    <section className="continue-reading" aria-label={t('Continue reading')}>
      <div className="row">
        <h2 className="grow">{t('Continue reading')}</h2>
        <Button look="quiet" onClick={() => setShowAll(true)}>
          {t('History')}
        </Button>
      </div>
      <Visits visits={withHandoutsOnce(visits).slice(0, SHOWN)} className="shelf recent-visits" />
      {showAll && (
        <Dialog title={t('History')} onClose={() => setShowAll(false)}>
          <Button onClick={() => void history.clear().then(() => setShowAll(false), toastError)}>
            {t('Clear my history on every device')}
          </Button>
          <Visits visits={visits} className="divided" />
        </Dialog>
      )}
    </section>
  );
}
