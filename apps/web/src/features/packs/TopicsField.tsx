import type { Suggestion } from '@postil/api-schema';
import { searchIn, searchTopic } from '@postil/search';
import { ClipboardList, Plus, Search, X } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { topicLabel } from '../../data/archives/topic-label';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { TYPING_PAUSE_MS } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { titlesIn } from './plan-choices';

const SUGGESTIONS = 6;
const CHIPS_SHOWN = 12;

/** With nothing typed, the archive's own main topics. Suggestions are only a help, so a failure shows none. */
function useSuggestions(source: string, typed: string): string[] {
  const query = new URLSearchParams({ source, q: typed, limit: String(SUGGESTIONS * 2) });
  const { value: found = [], error } = useApi<Suggestion[]>(`api/zim/topics?${query}`, {
    afterMs: TYPING_PAUSE_MS,
    keepLast: true,
  });
  return error ? [] : [...new Set(found.map(({ title }) => title))];
}

interface ChipsProps {
  label: string;
  names: string[];
  onChange(names: string[]): void;
}

export function Chips({ label, names, onChange }: ChipsProps): ReactNode {
  const [showAll, setShowAll] = useState(false);
  if (names.length === 0) return null;
  const shown = showAll ? names : names.slice(-CHIPS_SHOWN);
  return (
    <div className="row chips" role="group" aria-label={label}>
      {shown.map((name) => (
        <Button
          key={name}
          className="chip chosen"
          aria-label={t('Remove {title}', { title: topicLabel(name) })}
          onClick={() => onChange(names.filter((each) => each !== name))}
        >
          <span className="one-line" dir="auto">
            {topicLabel(name)}
          </span>
          <X size={14} aria-hidden />
        </Button>
      ))}
      {shown.length < names.length && (
        <Button look="quiet" onClick={() => setShowAll(true)}>
          {t('Show all {count, number}', { count: names.length })}
        </Button>
      )}
    </div>
  );
}

interface TopicsFieldProps {
  source: string;
  topics: string[];
  /** What is in the box but not yet added. It counts as a topic when the form is sent. */
  typed: string;
  onTyped(typed: string): void;
  onChange(topics: string[]): void;
}

export function TopicsField({ source, topics, typed, onTyped, onChange }: TopicsFieldProps): ReactNode {
  const id = useId();
  const [pasted, setPasted] = useState<string>();
  const suggestions = useSuggestions(source, typed.trim())
    .filter((title) => !topics.includes(title))
    .slice(0, SUGGESTIONS);

  function add(text: string): void {
    onChange([...new Set([...topics, ...titlesIn(text)])]);
    onTyped('');
    setPasted(undefined);
  }

  return (
    <div className="field topics">
      <div className="row topics-head">
        <label htmlFor={id}>{t('Topics')}</label>
        <Button look="quiet" icon={ClipboardList} onClick={() => setPasted('')}>
          {t('Paste a list')}
        </Button>
      </div>
      <Chips label={t('Chosen topics')} names={topics} onChange={onChange} />
      <input
        id={id}
        className="input"
        dir="auto"
        autoComplete="off"
        enterKeyHint="enter"
        placeholder={t('An article or a category')}
        value={typed}
        onChange={({ target }) => onTyped(target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || event.nativeEvent.isComposing || !typed.trim()) return;
          event.preventDefault();
          add(typed);
        }}
        onPaste={(event) => {
          const text = event.clipboardData.getData('text');
          if (titlesIn(text).length < 2) return;
          event.preventDefault();
          add(text);
        }}
      />
      <div className="row chips suggested" role="group" aria-label={t('Suggested topics')}>
        {typed.trim() && !searchIn(typed) && (
          <Button className="chip" onClick={() => add(searchTopic(typed))}>
            <Search size={14} aria-hidden />
            <span className="one-line">{topicLabel(searchTopic(typed))}</span>
          </Button>
        )}
        {suggestions.map((title) => (
          <Button key={title} className="chip" onClick={() => add(title)}>
            <Plus size={14} aria-hidden />
            <span className="one-line" dir="auto">
              {title}
            </span>
          </Button>
        ))}
      </div>
      {pasted !== undefined && (
        <Dialog title={t('Paste a list')} onClose={() => setPasted(undefined)}>
          <div className="field">
            <label htmlFor={`${id}-list`}>{t('One title on each line')}</label>
            <textarea
              id={`${id}-list`}
              className="input"
              dir="auto"
              rows={8}
              value={pasted}
              onChange={({ target }) => setPasted(target.value)}
            />
          </div>
          <Button look="primary" disabled={!pasted.trim()} onClick={() => add(pasted)}>
            {t('Add these topics')}
          </Button>
        </Dialog>
      )}
    </div>
  );
}
