import type { ArchiveSummary } from '@postil/api-schema';
import { type CSSProperties, type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { archiveRoute } from '../archives/server-archive';
import { readerHref } from '../reader/reader-address';
import { count, formatBytes, formatLanguages } from '../state/format';
import { BASE_URL } from '../state/location';

const FLAVOURS: Record<string, string> = {
  mini: 'introductions',
  nopic: 'no pictures',
  novid: 'no video',
  maxi: 'full',
};

function Cover({ archive }: { archive: ArchiveSummary }): ReactNode {
  const [failed, setFailed] = useState(false);
  // Editions of one work share a colour.
  const hue = [...archive.work].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  return (
    <div className="cover" style={{ '--hue': hue } as CSSProperties} aria-hidden>
      {archive.hasIllustration && !failed ? (
        <img
          src={`${BASE_URL}${archiveRoute(archive)}/illustration`}
          alt=""
          loading="lazy"
          onError={() => setFailed(true)}
        />
      ) : (
        [...archive.title][0]?.toUpperCase()
      )}
    </div>
  );
}

export function ArchiveCard({ archive, notes }: { archive: ArchiveSummary; notes: number }): ReactNode {
  const { name, title, description, language, date, flavour, articleCount, sizeBytes } = archive;
  const facts = [formatLanguages(language), count(articleCount, 'article'), formatBytes(sizeBytes)];
  return (
    <li className="panel archive-card">
      <Cover archive={archive} />
      <div className="stack">
        <h2 dir="auto">
          <Link href={readerHref({ archive: name })}>{title}</Link>
        </h2>
        <p className="muted small description" dir="auto">
          {description}
        </p>
        <p className="facts">{facts.filter(Boolean).join(' · ')}</p>
        <div className="row">
          {date && <span className="badge">{date}</span>}
          {flavour && <span className="badge">{FLAVOURS[flavour] ?? flavour}</span>}
          {notes > 0 && <span className="badge action">{count(notes, 'note')}</span>}
        </div>
      </div>
    </li>
  );
}
