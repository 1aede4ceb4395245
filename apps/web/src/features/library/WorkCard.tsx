import type { ArchiveSummary } from '@postil/api-schema';
import { Download, PackagePlus, RefreshCw } from 'lucide-react';
import { type CSSProperties, type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { plannerHref } from '../../data/addresses/screen-addresses';
import { copyOnDevice, sharedArchives } from '../../data/archives/catalog';
import { editionLabel, flavourName } from '../../data/archives/edition-label';
import { handoutNamed } from '../../data/archives/handout-list';
import { packSource } from '../../data/archives/pack-source';
import { archiveRoute } from '../../data/archives/server-archive';
import { topicLabel } from '../../data/archives/topic-label';
import type { DeviceArchive } from '../../data/device/records';
import { publicApi } from '../../data/session/account';
import { t } from '../../i18n';
import { formatBytes, formatFacts, formatLanguages } from '../../i18n/format';

function Cover({ archive, local }: { archive: ArchiveSummary; local?: DeviceArchive }): ReactNode {
  const [failed, setFailed] = useState(false);
  // Editions of one work share a colour.
  const hue = [...archive.work].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  const picture = local
    ? local.cover
    : archive.hasIllustration && `${publicApi.baseUrl}${archiveRoute(archive)}/illustration`;
  return (
    <div className="cover" style={{ '--hue': hue } as CSSProperties} aria-hidden>
      {picture && !failed ? (
        <img src={picture} alt="" loading="lazy" onError={() => setFailed(true)} />
      ) : (
        [...archive.title][0]?.toUpperCase()
      )}
    </div>
  );
}

function PlannerLink({ archive, local }: { archive: ArchiveSummary; local?: DeviceArchive }): ReactNode {
  if (archive.handoutId || (local && !local.pack)) return null;
  const [Icon, label] = !local
    ? [Download, t('Take offline')]
    : packSource(local, sharedArchives()).isNewer
      ? [RefreshCw, t('Update')]
      : [PackagePlus, t('Widen')];
  return (
    <Link href={plannerHref(archive.name)} className="button quiet card-action">
      <Icon size={16} aria-hidden />
      {label}
    </Link>
  );
}

function Edition({ archive, workTitle }: { archive: ArchiveSummary; workTitle: string }): ReactNode {
  const { name, title, sizeBytes } = archive;
  const local = copyOnDevice(name);
  return (
    <li className="row">
      <Link href={readerHref({ archive: name })} className="grow edition">
        <span>{formatFacts([title !== workTitle && title, editionLabel(archive)]) || name}</span>
        <span className="muted">
          {formatFacts([local ? t('On this device') : t('On the server'), formatBytes(sizeBytes)])}
        </span>
      </Link>
      <PlannerLink archive={archive} local={local} />
    </li>
  );
}

interface WorkCardProps {
  /** The edition that the card opens. */
  archive: ArchiveSummary;
  others: ArchiveSummary[];
  notes: number;
}

export function WorkCard({ archive, others, notes }: WorkCardProps): ReactNode {
  const {
    name,
    title,
    description,
    language,
    date,
    flavour,
    articleCount,
    bookFileCount = 0,
    sizeBytes,
  } = archive;
  const local = copyOnDevice(name);
  const facts = [
    language !== 'und' && formatLanguages(language),
    // A shelf's one page is its list, and a single file needs no count.
    bookFileCount > 1 &&
      t('{count, plural, one {# PDF or EPUB file} other {# PDF or EPUB files}}', { count: bookFileCount }),
    articleCount > 1 && t('{count, plural, one {# article} other {# articles}}', { count: articleCount }),
    formatBytes(sizeBytes).replace(' ', '\u00a0'),
  ];
  const topics = local?.pack?.profile.topics ?? [];
  return (
    <li className="panel archive-card">
      <Cover archive={archive} local={local} />
      <div className="stack">
        <h4 className="aligned" dir="auto">
          <Link href={readerHref({ archive: name })}>{title}</Link>
        </h4>
        <p className="muted small aligned description" dir="auto">
          {topics.length > 0
            ? topics.slice(0, 20).map(topicLabel).join(' · ')
            : (handoutNamed(name)?.owner ?? description)}
        </p>
        <p className="facts">{formatFacts(facts)}</p>
        <div className="row card-foot">
          {date && <span className="badge">{date}</span>}
          {flavour && <span className="badge">{flavourName(flavour)}</span>}
          {notes > 0 && (
            <span className="badge action">
              {t('{count, plural, one {# note} other {# notes}}', { count: notes })}
            </span>
          )}
          <PlannerLink archive={archive} local={local} />
        </div>
      </div>
      {others.length > 0 && (
        <details className="editions">
          <summary>
            {t('{count, plural, one {# other edition} other {# other editions}}', { count: others.length })}
          </summary>
          <ul className="divided">
            {others.map((other) => (
              <Edition key={other.name} archive={other} workTitle={title} />
            ))}
          </ul>
        </details>
      )}
    </li>
  );
}
