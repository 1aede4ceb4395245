import type { Disk, Facets } from '@postil/api-schema';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../../i18n';
import { formatBytes, formatLanguages, formatNumber } from '../../i18n/format';
import type { Loaded } from '../../lib/use-loaded';
import { Button, IconButton } from '../../ui/Button';
import { Failure, Loading } from '../../ui/EmptyState';
import { Field, SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { messageOf } from '../../ui/use-task';
import { tagName, tagsToOffer } from './tags';

export const PAGE_SIZE = 20;

/** The loading and failed states of something from the server. What was last seen stays, under the warning. */
export function WhenLoaded<Value>({
  from,
  children,
}: {
  from: Loaded<Value>;
  children(value: Value): ReactNode;
}): ReactNode {
  const { value, error, reload } = from;
  if (value === undefined)
    return error ? (
      <Failure
        error={error}
        offline={t('Downloads continue without this device. Try again when it can reach the server.')}
        onRetry={reload}
      />
    ) : (
      <Loading label={t('Loading')} />
    );
  return (
    <>
      <Notice warning action={<Button onClick={reload}>{t('Try again')}</Button>}>
        {error ? messageOf(error) : undefined}
      </Notice>
      {children(value)}
    </>
  );
}

export function Pager({
  start,
  total,
  onStart,
}: {
  start: number;
  total: number;
  onStart(start: number): void;
}): ReactNode {
  if (total <= PAGE_SIZE && start === 0) return null;
  const last = Math.min(total, start + PAGE_SIZE);
  return (
    <nav className="row admin-pager" aria-label={t('Pages of the list')}>
      <IconButton
        icon={ChevronLeft}
        className="directional"
        label={t('Previous page')}
        disabled={start === 0}
        onClick={() => onStart(start - PAGE_SIZE)}
      />
      <span className="muted small">
        {t('{first, number} to {last, number} of {total, number}', { first: start + 1, last, total })}
      </span>
      <IconButton
        icon={ChevronRight}
        className="directional"
        label={t('Next page')}
        disabled={last >= total}
        onClick={() => onStart(start + PAGE_SIZE)}
      />
    </nav>
  );
}

interface FacetFieldProps {
  label: string;
  facets?: Facets;
  value: string;
  nameOf?(value: string): string;
  onChange(value: string): void;
}

export function FacetField({
  label,
  facets = [],
  value,
  nameOf = String,
  onChange,
}: FacetFieldProps): ReactNode {
  const choices = facets
    .map((facet) => ({ ...facet, name: nameOf(facet.value) }))
    .sort((a, b) => a.name.localeCompare(b.name));
  return (
    <SelectField label={label} value={value} onChange={(event) => onChange(event.target.value)}>
      <option value="">{t('Any')}</option>
      {choices.map(({ value, name, count }) => (
        <option key={value} value={value}>{`${name} (${formatNumber(count)})`}</option>
      ))}
    </SelectField>
  );
}

interface FiltersProps {
  filter: { q: string; lang: string; tag: string };
  languages: Facets;
  tags?: Facets;
  onChange(change: { q?: string; lang?: string; tag?: string }): void;
  /** Further filters. */
  children?: ReactNode;
}

export function Filters({ filter, languages, tags, onChange, children }: FiltersProps): ReactNode {
  return (
    <div className="admin-filters" role="search">
      <Field
        type="search"
        label={t('Search')}
        value={filter.q}
        dir="auto"
        onChange={(event) => onChange({ q: event.target.value })}
      />
      <FacetField
        label={t('Language')}
        facets={languages}
        value={filter.lang}
        nameOf={formatLanguages}
        onChange={(lang) => onChange({ lang })}
      />
      <FacetField
        label={t('Tag')}
        facets={tagsToOffer(tags)}
        nameOf={tagName}
        value={filter.tag}
        onChange={(tag) => onChange({ tag })}
      />
      {children}
    </div>
  );
}

/** The whole disk: what is used, what the queue will take, and what is about to be added to it. */
export function DiskBar({ disk, adding = 0 }: { disk: Disk; adding?: number }): ReactNode {
  const used = disk.totalBytes - disk.freeBytes;
  const parts = [
    { kind: 'used', bytes: used, label: t('Used') },
    { kind: 'queued', bytes: disk.queuedBytes, label: t('In the queue') },
    { kind: adding > disk.availableBytes ? 'excess' : 'adding', bytes: adding, label: t('To add') },
  ].filter(({ bytes }) => bytes > 0);
  return (
    <div className="admin-disk">
      <div className="admin-disk-bar" aria-hidden>
        {parts.map(({ kind, bytes }) => (
          <span key={kind} data-kind={kind} style={{ width: `${(100 * bytes) / disk.totalBytes}%` }} />
        ))}
      </div>
      <ul className="row small muted">
        {[
          ...parts,
          { kind: 'room', bytes: Math.max(0, disk.availableBytes - adding), label: t('Space left') },
        ].map(({ kind, bytes, label }) => (
          <li key={kind}>
            <span data-kind={kind} /> {label} <bdi>{formatBytes(bytes)}</bdi>
          </li>
        ))}
      </ul>
    </div>
  );
}

/** Facts in a row, with dots between. */
export function Facts({ children }: { children: (string | false | null | undefined | 0)[] }): ReactNode {
  return (
    <p className="admin-facts muted small">
      {children.filter(Boolean).map((fact, index) => (
        <span key={index}>
          <bdi>{fact}</bdi>
        </span>
      ))}
    </p>
  );
}
