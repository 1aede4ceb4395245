import './mentions.css';
import type { LayerReplica } from '@postil/sync-client';
import { foldText } from '@postil/zim/text';
import { type ReactNode, type RefObject, useEffect, useId, useState } from 'react';
import { peopleIn, type Person } from '../../data/notes/people';
import { t } from '../../i18n';

const SHOWN = 5;
const TYPED = /(?:^|[^\p{L}\p{N}/])@((?:[\p{L}\p{N}][^@\n]{0,40})?)$/u;

/** What stands between the last @ and the caret. */
const typedIn = ({ value, selectionStart, selectionEnd }: HTMLTextAreaElement): string | undefined =>
  selectionStart === selectionEnd
    ? TYPED.exec(value.slice(Math.max(0, selectionEnd - 50), selectionEnd))?.[1]
    : undefined;

function matchesFor(layer: LayerReplica, typed: string): Person[] {
  const start = ` ${foldText(typed)}`;
  return [...peopleIn(layer).values()]
    .filter(
      ({ id, standing, name, username }) =>
        standing === 'member' &&
        id !== layer.ownSidecar &&
        [name, username].some((each) => ` ${foldText(each)}`.includes(start)),
    )
    .sort((a, b) => Number(b.isTeacher) - Number(a.isTeacher) || a.name.localeCompare(b.name))
    .slice(0, SHOWN);
}

interface MentionsProps {
  field: RefObject<HTMLTextAreaElement | null>;
  layer: LayerReplica;
}

/** Offers the layer's members under a field in which @ was typed. */
export function Mentions({ field, layer }: MentionsProps): ReactNode {
  const id = useId();
  const [typed, setTyped] = useState<string>();
  const [active, setActive] = useState(0);
  const people = typed === undefined ? [] : matchesFor(layer, typed);

  useEffect(() => {
    const textarea = field.current!;
    const listeners = new AbortController();
    const look = (): void => {
      setTyped(typedIn(textarea));
      setActive(0);
    };
    // After React has read the field, since a render in between would put its old text back.
    for (const type of ['input', 'click'])
      addEventListener(type, ({ target }) => target === textarea && look(), listeners);
    textarea.addEventListener('blur', () => setTyped(undefined), listeners);
    return () => listeners.abort();
  }, [field]);

  function choose({ username }: Person): void {
    const textarea = field.current!;
    const end = textarea.selectionEnd;
    textarea.setRangeText(`${username} `, end - (typedIn(textarea)?.length ?? 0), end, 'end');
    textarea.dispatchEvent(new Event('input', { bubbles: true }));
    setTyped(undefined);
  }

  useEffect(() => {
    if (people.length === 0) return;
    const textarea = field.current!;
    const attributes = {
      'aria-controls': id,
      'aria-activedescendant': `${id}-${active}`,
      'aria-autocomplete': 'list',
    };
    for (const [name, value] of Object.entries(attributes)) textarea.setAttribute(name, value);
    function onKey(event: KeyboardEvent): void {
      if (event.isComposing || event.ctrlKey || event.metaKey || event.shiftKey) return;
      if (event.key === 'ArrowLeft' || event.key === 'ArrowRight') return setTyped(undefined);
      if (event.key === 'ArrowDown') setActive((active + 1) % people.length);
      else if (event.key === 'ArrowUp') setActive((active + people.length - 1) % people.length);
      else if (event.key === 'Enter' || event.key === 'Tab') choose(people[active] ?? people[0]!);
      else if (event.key === 'Escape') setTyped(undefined);
      else return;
      event.preventDefault();
      event.stopPropagation();
    }
    textarea.addEventListener('keydown', onKey);
    return () => {
      textarea.removeEventListener('keydown', onKey);
      for (const name in attributes) textarea.removeAttribute(name);
    };
  });

  if (people.length === 0) return null;
  return (
    <ul
      id={id}
      ref={(list) => list?.scrollIntoView({ block: 'nearest' })}
      className="mentions"
      role="listbox"
      aria-label={t('People to mention')}
      // The field keeps the focus, and a phone its keyboard.
      onMouseDown={(event) => event.preventDefault()}
    >
      {people.map((person, at) => (
        <li
          key={person.id}
          id={`${id}-${at}`}
          role="option"
          aria-selected={at === active}
          onClick={() => choose(person)}
        >
          <bdi className="one-line">{person.name}</bdi>
          {person.name !== person.username && (
            <bdi className="muted small one-line" dir="ltr">
              @{person.username}
            </bdi>
          )}
          {person.isTeacher && <span className="badge">{t('Teacher')}</span>}
        </li>
      ))}
    </ul>
  );
}
