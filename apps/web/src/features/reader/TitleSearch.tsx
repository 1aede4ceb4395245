import type { Suggestion } from '@postil/api-schema';
import { type KeyboardEvent, type ReactNode, type RefObject, useCallback, useId, useState } from 'react';
import { useLocation } from 'wouter';
import { goTo } from '../../data/addresses/reader-address';
import { searchHref } from '../../data/addresses/screen-addresses';
import type { OpenArchive } from '../../data/archives/open-archive';
import { t } from '../../i18n';
import { TYPING_PAUSE_MS, useLoaded } from '../../lib/use-loaded';
import { messageOf } from '../../ui/use-task';

interface Answer {
  suggestions: Suggestion[];
  error?: string;
}

export function TitleSearch({
  archive,
  inputRef,
}: {
  archive: OpenArchive;
  inputRef: RefObject<HTMLInputElement | null>;
}): ReactNode {
  const [typed, setTyped] = useState('');
  const [focused, setFocused] = useState(false);
  const [chosen, setChosen] = useState(0);
  const [, navigate] = useLocation();
  const listId = useId();
  const query = typed.trim();
  const ask = useCallback(
    (): Promise<Answer> =>
      archive.suggest(query).then(
        (found) => ({ suggestions: found }),
        (error: unknown) => ({ suggestions: [], error: messageOf(error) }),
      ),
    [archive, query],
  );
  const { value: answer, isLoading } = useLoaded(query ? ask : undefined, {
    afterMs: TYPING_PAUSE_MS,
    keepLast: true,
  });
  const shown = focused ? answer : undefined;
  const suggestions = shown?.suggestions ?? [];

  /** After the titles comes the choice of searching the text. */
  function open(suggestion: Suggestion | undefined): void {
    if (!suggestion) return navigate(searchHref(query, archive.summary.name));
    setTyped('');
    inputRef.current?.blur();
    goTo({ archive: archive.summary.name, path: suggestion.path });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && suggestions.length > 0) {
      event.preventDefault();
      setChosen((chosen + step + suggestions.length + 1) % (suggestions.length + 1));
    } else if (event.key === 'Enter' && query) {
      // A quick typist presses Enter before the list has caught up.
      if (!isLoading) open(suggestions[chosen]);
      else void ask().then((next) => open(next.suggestions[0]));
    }
  }

  const label = t('Search {title}', { title: archive.summary.title });
  return (
    <div className="title-search" role="search">
      <input
        ref={inputRef}
        type="search"
        className="input"
        dir="auto"
        role="combobox"
        aria-label={label}
        aria-autocomplete="list"
        aria-expanded={shown !== undefined}
        aria-controls={listId}
        aria-activedescendant={shown && `${listId}-${chosen}`}
        placeholder={label}
        autoComplete="off"
        value={typed}
        onChange={(event) => {
          setTyped(event.target.value);
          setChosen(0);
        }}
        onFocus={() => setFocused(true)}
        onBlur={() => setFocused(false)}
        onKeyDown={onKeyDown}
      />
      <div className="suggestions" hidden={!shown} onMouseDown={(event) => event.preventDefault()}>
        <ul id={listId} role="listbox" aria-label={t('Titles')}>
          {suggestions.map((suggestion, index) => (
            <li
              key={index}
              id={`${listId}-${index}`}
              role="option"
              dir="auto"
              aria-selected={index === chosen}
              onClick={() => open(suggestion)}
            >
              {suggestion.title}
            </li>
          ))}
          <li
            id={`${listId}-${suggestions.length}`}
            role="option"
            className="search-text"
            aria-selected={chosen === suggestions.length}
            onClick={() => open(undefined)}
          >
            {t('Search the text for “{query}”', { query })}
          </li>
        </ul>
        {suggestions.length === 0 && (
          <p className="muted" role="status">
            {shown?.error ?? t('No title matches.')}
          </p>
        )}
      </div>
    </div>
  );
}
