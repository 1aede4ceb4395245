import './find.css';
import { ChevronDown, ChevronUp, TextSearch, X } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useRef } from 'react';
import { flushSync } from 'react-dom';
import { t } from '../../../i18n';
import { useCommands } from '../../../ui/commands';
import { controlKey } from '../../../ui/keys';
import type { ReaderAddress } from '../../../data/addresses/reader-address';
import { savedPosition } from '../../../data/history/reading-position';
import { useBrowserKey } from '../use-browser-key';
import { useFrameEvent } from '../use-frame';
import { useStore } from '../../../lib/store';
import { IconButton } from '../../../ui/Button';
import { type Finding, finding, phrase } from './find-state';
import { type FindSetting, useMatches } from './use-matches';

const LONGEST_PHRASE = 200;
let lastTyped = '';
let typedAhead = 0;

/** At once, since a phone raises its keyboard only for a field that takes the focus during the tap. */
function openFind(): void {
  const shelfFilter = document.querySelector<HTMLElement>('.shelf-view input');
  if (shelfFilter) return shelfFilter.focus();
  typedAhead = 0;
  flushSync(() =>
    finding.set(finding.get() ?? { ...phrase(lastTyped), start: { current: 'nearest', stay: true } }),
  );
  const field = document.querySelector<HTMLInputElement>('.find-bar input');
  field?.focus();
  field?.select();
}

/** A letter that reached the frame before the field had the focus. Later ones may have got here first. */
function typeAhead(letter: string): void {
  const field = document.querySelector<HTMLInputElement>('.find-bar input');
  if (!field) return;
  const kept = field.selectionStart === field.selectionEnd ? field.value : '';
  flushSync(() =>
    finding.set(phrase((lastTyped = kept.slice(0, typedAhead) + letter + kept.slice(typedAhead++)))),
  );
  field.setSelectionRange(field.value.length, field.value.length);
}

export function FindButton({ disabled }: { disabled: boolean }): ReactNode {
  const isOpen = useStore(finding) !== undefined;
  return (
    <IconButton
      icon={TextSearch}
      label={t('Find')}
      title={`${t('Find')} (${controlKey('F')})`}
      className="find-button"
      aria-expanded={isOpen}
      aria-keyshortcuts="Control+F Meta+F"
      disabled={disabled && !isOpen}
      onClick={() => (isOpen ? finding.set(undefined) : openFind())}
    />
  );
}

function Bar({ wanted, ...setting }: FindSetting & { wanted: Finding }): ReactNode {
  const { scope, restOfBook, count, number, context, hasFailed, step } = useMatches(setting, wanted);
  const { frame } = setting;
  useBrowserKey(frame, 'g', ({ shift }) => step(shift ? -1 : 1));
  const close = (): void => {
    flushSync(() => finding.set(undefined));
    frame.view.focus();
  };
  useFrameEvent(frame, 'onKey', ({ key }) => key === 'Escape' && finding.set(undefined));
  const label = scope === 'book' ? t('Find in this book') : t('Find on this page');
  const isAsked = wanted.query.terms.length > 0;
  const tally =
    count === undefined
      ? '…'
      : number !== undefined
        ? t('{number, number} of {count, number}', { number, count })
        : t('{count, plural, =0 {No matches} one {# match} other {# matches}}', { count });
  return (
    <div
      className="find-bar"
      role="search"
      aria-label={t('Find')}
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <input
        className="input"
        dir="auto"
        aria-label={label}
        placeholder={label}
        enterKeyHint="search"
        autoComplete="off"
        autoCapitalize="off"
        spellCheck={false}
        maxLength={LONGEST_PHRASE}
        value={wanted.text}
        onChange={({ target }) => finding.set(phrase((lastTyped = target.value)))}
        onKeyDown={({ key, shiftKey, nativeEvent }) =>
          key === 'Enter' && !nativeEvent.isComposing && step(shiftKey ? -1 : 1)
        }
      />
      <p className="find-count" role="status" aria-busy={isAsked && count === undefined}>
        {isAsked && !hasFailed && tally}
        {context && <span className="visually-hidden" dir="auto">{`: ${context}`}</span>}
      </p>
      <IconButton
        icon={ChevronUp}
        label={t('Previous match')}
        disabled={!isAsked || count === 0}
        onClick={() => step(-1)}
      />
      <IconButton
        icon={ChevronDown}
        label={t('Next match')}
        disabled={!isAsked || count === 0}
        onClick={() => step(1)}
      />
      <IconButton icon={X} label={t('Stop finding')} onClick={close} />
      <p className="muted small find-scope" aria-live="polite">
        {isAsked &&
          hasFailed &&
          t('The text of this file cannot be read now. Check the connection, and try again.')}
        {isAsked &&
          restOfBook === 'unread' &&
          t('Only this chapter so far. The rest of the book is being read.')}
        {isAsked &&
          restOfBook === 'failed' &&
          t('Only this chapter. The rest of the book cannot be read now.')}
      </p>
    </div>
  );
}

interface FindBarProps extends Omit<FindSetting, 'frame'> {
  frame: FindSetting['frame'] | undefined;
  address: Required<ReaderAddress>;
}

/** Finds words in what is being read, and lights those of the search hit that the address names. */
export function FindBar({ frame, address: { find, near }, ...setting }: FindBarProps): ReactNode {
  const wanted = useStore(finding);
  const { article } = setting;
  const isShelf = article?.document?.kind === 'shelf';
  useBrowserKey(frame, 'f', ({ typed }) => (typed ? typeAhead(typed) : openFind()));
  useCommands(() => [{ label: t('Find'), icon: TextSearch, keys: controlKey('F'), run: openFind }]);

  // After Back or a reload the address still names the hit, though the reader may have read on.
  const hit = useMemo(
    (): Finding | undefined =>
      find
        ? {
            text: find,
            query: { terms: find.split(' '), wholeWords: true },
            isHit: true,
            start: savedPosition() === undefined ? { current: { near } } : { current: 'nearest', stay: true },
          }
        : undefined,
    [find, near],
  );
  const isStepping = useRef(false);
  useEffect(() => {
    if (hit || (finding.get()?.isHit && !isStepping.current)) finding.set(hit);
  }, [hit]);
  useEffect(() => void (article && (isStepping.current = false)), [article]);
  useEffect(() => void (isShelf && finding.set(undefined)), [isShelf]);
  useEffect(() => () => finding.set(undefined), []);

  const onTurn = (path: string): void => {
    isStepping.current = true;
    setting.onTurn(path);
  };
  return frame && wanted && <Bar {...setting} frame={frame} wanted={wanted} onTurn={onTurn} />;
}
