import { type ReactNode, useEffect, useRef } from 'react';
import { peopleOf } from '../../../data/notes/group-authors';
import { groupsOn } from '../../../data/notes/layer-choices';
import { entriesOf, filterNotes, type NoteFilter } from '../../../data/notes/note-filter';
import type { PageNote } from '../../../data/notes/page-notes';
import { personIn } from '../../../data/notes/people';
import { seenNotesOf, useSeenNotes } from '../../../data/notes/seen-notes';
import { useProfile } from '../../../data/session/profile';
import { locale, t } from '../../../i18n';
import { formatFacts, formatNumber } from '../../../i18n/format';
import { useIsNarrow } from '../../../lib/use-narrow';
import { Button } from '../../../ui/Button';
import type { AnnotatedPage } from '../use-annotated-page';
import type { Margin } from './use-margin';

/** A file can bring thousands. */
const MOST_CHOICES = 200;

interface ChoiceProps {
  label: string;
  any: string;
  value: string;
  /** How many threads each value has. */
  counts: Map<string, number>;
  nameOf(value: string): string;
  onChange(value: string): void;
}

function Choice({ label, any, value, counts, nameOf, onChange }: ChoiceProps): ReactNode {
  const commonest = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!).slice(0, MOST_CHOICES);
  const values = [...new Set([...commonest, value])].filter(Boolean);
  if (values.length === 0) return null;
  return (
    <select
      className="input"
      aria-label={label}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    >
      <option value="">{any}</option>
      {values
        .sort((a, b) => nameOf(a).localeCompare(nameOf(b), locale()))
        .map((each) => (
          <option key={each} value={each}>
            {`\u2068${nameOf(each)}\u2069 (${formatNumber(counts.get(each) ?? 0)})`}
          </option>
        ))}
    </select>
  );
}

function tally(notes: PageNote[], valuesOf: (note: PageNote) => string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const note of notes)
    for (const value of new Set(valuesOf(note))) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

interface NoteFiltersProps {
  page: AnnotatedPage;
  margin: Margin;
  /** With the search and the lists. A phone shows nothing else until then. */
  isOpen: boolean;
}

export function NoteFilters({ page, margin, isOpen }: NoteFiltersProps): ReactNode {
  const { filter, setFilter, isFiltered, count } = margin;
  const profile = useProfile();
  const seen = seenNotesOf(profile);
  useSeenNotes(({ changes }) => changes.version);
  const isNarrow = useIsNarrow();
  const search = useRef<HTMLInputElement>(null);
  // On a phone the keyboard would cover the other filters.
  useEffect(() => void (isOpen && !isNarrow && search.current?.focus()), [isOpen, isNarrow]);

  const { listed } = page;
  const layers = groupsOn(profile.workspace, page.target.work);
  const personOf = (id: string): string | undefined =>
    layers.map((layer) => personIn(layer, id)?.name).find(Boolean);
  const nameOf = (id: string): string => personOf(id) ?? t('A new member');
  const set = (change: NoteFilter): void => setFilter({ ...filter, ...change });
  const hasOthers = listed.some((note) =>
    entriesOf(note).some(({ sidecar, layer }) => sidecar !== layer.ownSidecar),
  );
  const chips = (
    [
      [t('Mine'), 'mine', true, hasOthers],
      [t('Teacher'), 'teacher', true, false],
      [t('Questions'), 'questions', true, false],
      [t('Unread'), 'unreadAt', seen.clock, hasOthers],
    ] as const
  ).map(([label, name, value, isAlwaysShown]) => {
    const isOn = filter[name] !== undefined;
    const total = filterNotes(listed, { [name]: value }, seen).length;
    const isShown = isOn || isAlwaysShown || (total > 0 && name !== 'mine');
    return { label, isOn, total, isShown, toggle: () => set({ [name]: isOn ? undefined : value }) };
  });
  const hasChips = (isOpen || !isNarrow) && chips.some(({ isShown }) => isShown);

  return (
    <div className="note-filters" role="search" aria-label={t('Filter the notes')}>
      {hasChips && (
        <div className="filter-chips">
          {chips.map(
            ({ label, isOn, total, isShown, toggle }) =>
              isShown && (
                <Button
                  key={label}
                  aria-label={label}
                  aria-description={t('{count, plural, one {# note} other {# notes}}', { count: total })}
                  aria-pressed={isOn}
                  onClick={toggle}
                >
                  {label} <span className="note-count" data-count={formatNumber(total)} />
                </Button>
              ),
          )}
        </div>
      )}
      {isOpen && (
        <div className="filter-fields">
          <input
            ref={search}
            type="search"
            className="input"
            dir="auto"
            maxLength={200}
            aria-label={t('Search these notes')}
            placeholder={t('Search')}
            value={filter.text ?? ''}
            onChange={({ target }) => set({ text: target.value })}
          />
          <Choice
            label={t('Person')}
            any={t('Anyone')}
            value={filter.person ?? ''}
            counts={tally(hasOthers ? listed : [], (note) =>
              entriesOf(note).flatMap(peopleOf).filter(personOf),
            )}
            nameOf={nameOf}
            onChange={(person) => set({ person })}
          />
          <Choice
            label={t('Tag')}
            any={t('Any tag')}
            value={filter.tag ?? ''}
            counts={tally(listed, (note) => entriesOf(note).flatMap(({ annotation }) => annotation.tags))}
            nameOf={(tag) => `#${tag}`}
            onChange={(tag) => set({ tag })}
          />
        </div>
      )}
      <div className="filter-result">
        <p className="grow one-line" role="status">
          {isFiltered &&
            formatFacts([
              t('{number, number} of {count, number}', { number: count, count: listed.length }),
              ...chips.map(({ isOn, label }) => isOn && !hasChips && label),
              !!filter.person && nameOf(filter.person),
              !!filter.tag && `#${filter.tag}`,
              !isOpen && filter.text?.trim(),
            ])}
        </p>
        {isFiltered && (
          <Button
            look="quiet"
            onClick={({ currentTarget }) => {
              // The button goes.
              currentTarget.closest<HTMLElement>('.notes-panel')?.focus();
              setFilter({});
            }}
          >
            {t('Show all')}
          </Button>
        )}
      </div>
    </div>
  );
}
