import { KINDS, placeOf } from '@postil/annotations';
import type { LayerReplica } from '@postil/sync-client';
import { SlidersHorizontal } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import { workTitle } from '../../data/archives/catalog';
import { currentWork } from '../../data/archives/work-names';
import { authorName, isReadable, KIND_NAMES, layerName } from '../../data/notes/entries';
import { peopleOf } from '../../data/notes/group-authors';
import { useOthersTotals } from '../../data/notes/use-others';
import { useWorkspace, type WorkspaceView } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { SelectField } from '../../ui/Field';
import { type Filters, PRIVATE } from './filters';

type Choices = Record<Exclude<keyof Filters, 'q' | 'color'>, Map<string, string>>;

const SELECTS = [
  ['work', msg('Archive')],
  ['layer', msg('Layer')],
  ['author', msg('Author')],
  ['tag', msg('Tag')],
  ['kind', msg('Kind')],
] as const;

function choicesIn(
  { layers, ownSidecar }: WorkspaceView,
  totalsOf: (layer: LayerReplica) => object,
): Omit<Choices, 'tag'> {
  const choices: Omit<Choices, 'tag'> = {
    work: new Map(),
    layer: new Map(),
    author: new Map(),
    kind: new Map(KINDS.map((kind) => [kind, t(KIND_NAMES[kind])])),
  };
  for (const layer of layers.values()) {
    const written = layer.written.filter(isReadable).flatMap((entry) => [entry.sidecar, ...peopleOf(entry)]);
    const authors = new Set([...written, ...Object.keys(totalsOf(layer))]);
    if (authors.size === 0) continue;
    // A note that was reattached in another archive stays in its layer.
    const works = new Set(layer.written.filter(isReadable).map(({ annotation }) => placeOf(annotation).work));
    if (Object.keys(totalsOf(layer)).length > 0) works.add(layer.record.work);
    for (const work of works) choices.work.set(currentWork(work), workTitle(work));
    choices.layer.set(layer.isPrivate ? PRIVATE : layer.key, layerName(layer));
    for (const author of authors) choices.author.set(author, authorName(layer, author, ownSidecar));
  }
  return choices;
}

interface FilterBarProps {
  tags: string[];
  filters: Filters;
  onChange(name: keyof Filters, value: string): void;
}

export function FilterBar({ tags, filters, onChange }: FilterBarProps): ReactNode {
  const totalsOf = useOthersTotals();
  const named = useWorkspace(useCallback((workspace) => choicesIn(workspace, totalsOf), [totalsOf]));
  const choices: Choices = { ...named, tag: new Map(tags.map((tag) => [tag, tag])) };
  const inUse = SELECTS.filter(([name]) => filters[name]).length;
  const [open, setOpen] = useState(inUse > 0);
  return (
    <div className="stack" role="search">
      <div className="row">
        <input
          type="search"
          className="input grow"
          dir="auto"
          aria-label={t('Search your notes')}
          placeholder={t('Search notes, passages and tags')}
          value={filters.q}
          onChange={(event) => onChange('q', event.target.value)}
        />
        <Button icon={SlidersHorizontal} aria-expanded={open} onClick={() => setOpen(!open)}>
          {t('Filters')} {inUse > 0 && <span className="view-count">{formatNumber(inUse)}</span>}
        </Button>
      </div>
      <div className="filters" hidden={!open}>
        {SELECTS.map(([name, label]) => (
          <SelectField
            key={name}
            label={t(label)}
            value={filters[name]}
            onChange={(event) => onChange(name, event.target.value)}
          >
            <option value="">{t('All')}</option>
            {filters[name] && !choices[name].has(filters[name]) && (
              <option value={filters[name]}>
                {name === 'work' ? workTitle(filters.work) : filters[name]}
              </option>
            )}
            {[...choices[name]]
              .sort(([, a], [, b]) => a.localeCompare(b))
              .map(([value, text]) => (
                <option key={value} value={value}>
                  {text}
                </option>
              ))}
          </SelectField>
        ))}
      </div>
    </div>
  );
}
