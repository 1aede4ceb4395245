import { FileText, History, Search } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useCallback, useEffect, useId, useState } from 'react';
import { flushSync } from 'react-dom';
import { navigate } from 'wouter/use-browser-location';
import { readerHref } from '../../data/addresses/reader-address';
import { searchHref } from '../../data/addresses/screen-addresses';
import { useArchiveInReader } from '../../data/archives/archive-in-reader';
import { savePosition } from '../../data/history/reading-position';
import { useRecentPages } from '../../data/history/recent-pages';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { BASE_PATH } from '../../lib/location';
import { matching } from '../../lib/match';
import { TYPING_PAUSE_MS, useLoaded } from '../../lib/use-loaded';
import { type Command, offeredCommands } from '../../ui/commands';
import { Dialog } from '../../ui/Dialog';
import { appCommands, namedThings } from './app-commands';
import { useNoteCommands } from './use-note-commands';

const MOST_OF_A_KIND = 6;

const labelOf = ({ label }: Command): string => label;

/** Titles in the open archive. Undefined while they are being asked for. */
function useTitles(query: string): Command[] | undefined {
  const archive = useArchiveInReader();
  const suggest = useCallback(async () => archive?.suggest(query), [archive, query]);
  const { value: found = [], isLoading } = useLoaded(archive && query ? suggest : undefined, {
    afterMs: TYPING_PAUSE_MS,
  });
  if (isLoading) return undefined;
  // A failure gives none: offline, the other commands still work.
  return found.slice(0, MOST_OF_A_KIND).map(({ title, path }) => ({
    label: title,
    icon: FileText,
    href: readerHref({ archive: archive!.summary.name, path }),
  }));
}

function useMatches(query: string): { commands: Command[]; settled: boolean } {
  const profile = useProfile();
  const archive = useArchiveInReader();
  const trail = useRecentPages();
  const titles = useTitles(query);
  const { notes, isDone } = useNoteCommands(query, MOST_OF_A_KIND);
  const recent = trail.map(({ title, href }) => ({ label: title, icon: History, href }));
  const named = [...offeredCommands(query), ...appCommands(profile), ...(query ? namedThings(profile) : [])];
  // Titles come last, so that their late arrival moves nothing from under the reader's finger.
  const all: Command[] = [
    ...matching(named, query, labelOf),
    ...matching(recent, query, labelOf).slice(0, MOST_OF_A_KIND),
    ...notes,
    ...(titles ?? []),
    ...(query && titles
      ? [
          {
            label: t('Search the text for “{query}”', { query }),
            icon: Search,
            href: searchHref(query, archive?.summary.name),
          },
        ]
      : []),
  ];
  const hrefs = all.map((command) => 'href' in command && command.href);
  const commands = all.filter((_, index) => !hrefs[index] || hrefs.indexOf(hrefs[index]) === index);
  return { commands, settled: titles !== undefined && isDone };
}

export function CommandPalette({ onClose }: { onClose(): void }): ReactNode {
  const [typed, setTyped] = useState('');
  const [wanted, setWanted] = useState(0);
  const [isUsed, setUsed] = useState(false);
  const listId = useId();
  const { commands, settled } = useMatches(typed.trim());
  const chosen = Math.min(wanted, commands.length - 1);

  useEffect(() => {
    document.getElementById(`${listId}-${chosen}`)?.scrollIntoView({ block: 'nearest' });
  }, [listId, chosen, typed]);

  function run(command: Command | undefined): void {
    if (!command) return;
    // Closed first: a command may move the focus, which an open dialog keeps to itself.
    flushSync(onClose);
    if ('run' in command) return command.run();
    savePosition();
    navigate(BASE_PATH + command.href);
  }

  function onKeyDown(event: KeyboardEvent): void {
    setUsed(true);
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.nativeEvent.isComposing || (!step && event.key !== 'Enter')) return;
    event.preventDefault();
    if (step) setWanted((chosen + step + commands.length) % commands.length || 0);
    else run(commands[chosen]);
  }

  return (
    <Dialog title={t('Commands')} className="palette from-top" onClose={onClose}>
      <input
        className="input"
        data-autofocus
        dir={typed ? 'auto' : undefined}
        role="combobox"
        aria-label={t('Command, page or note')}
        placeholder={t('Command, page or note')}
        aria-autocomplete="list"
        aria-expanded={commands.length > 0}
        aria-controls={listId}
        // Until a key is pressed the field itself has the focus, or Orca would take letters for its own commands.
        aria-activedescendant={chosen < 0 || !isUsed ? undefined : `${listId}-${chosen}`}
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        value={typed}
        onChange={({ target }) => {
          setTyped(target.value);
          setWanted(0);
        }}
        onKeyDown={onKeyDown}
      />
      <ul id={listId} role="listbox" aria-label={t('Commands')} hidden={commands.length === 0}>
        {commands.map((command, index) => (
          <li
            key={index}
            id={`${listId}-${index}`}
            role="option"
            aria-selected={index === chosen}
            onClick={() => run(command)}
          >
            <command.icon size={18} aria-hidden />
            <span className="grow">
              <bdi className="one-line">{command.label}</bdi>
            </span>
            {command.detail && <bdi className="muted small one-line">{command.detail}</bdi>}
            {command.keys && (
              <kbd className="wide-only" aria-hidden>
                {command.keys}
              </kbd>
            )}
          </li>
        ))}
      </ul>
      <p role="status" className={commands.length === 0 ? 'muted' : 'visually-hidden'}>
        {!settled
          ? t('Searching…')
          : t('{count, plural, =0 {Nothing matches.} one {# match} other {# matches}}', {
              count: commands.length,
            })}
      </p>
    </Dialog>
  );
}
