import './find.css';
import { ChevronDown, ChevronUp, TextSearch, X } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useRef } from 'react';
import { flushSync } from 'react-dom';
import type { ReaderAddress } from '../../../data/addresses/reader-address';
import { savedPosition } from '../../../data/history/reading-position';
import { t } from '../../../i18n';
import { useStore } from '../../../lib/store';
import { IconButton } from '../../../ui/Button';
import { useCommands } from '../../../ui/commands';
import { controlKey } from '../../../ui/keys';
import { useBrowserKey } from '../use-browser-key';
import { useFrameEvent } from '../use-frame';
import type { Finder, Finding } from './find-state';
import { type FindSetting, useMatches } from './use-matches';

const LONGEST_PHRASE = 200;

export function FindButton({ finder, disabled }: { finder: Finder; disabled: boolean }): ReactNode {
  const isOpen = useStore(finder.finding) !== undefined;
  return (
    <IconButton
      icon={TextSearch}
      label={t('Find')}
      title={`${t('Find')} (${controlKey('F')})`}
      className="find-button"
      aria-expanded={isOpen}
      aria-keyshortcuts="Control+F Meta+F"
      disabled={disabled && !isOpen}
      onClick={() => (isOpen ? finder.close() : finder.open())}
    />
  );
}

function Bar({ finder, wanted, ...setting }: FindSetting & { finder: Finder; wanted: Finding }): ReactNode {
  const { scope, restOfBook, count, number, context, hasFailed, step } = useMatches(setting, wanted);
  const { frame } = setting;
  useBrowserKey(frame, 'g', ({ shift }) => step(shift ? -1 : 1));
  const close = (): void => {
    flushSync(() => finder.close());
    frame.view.focus();
  };
  useFrameEvent(frame, 'onKey', ({ key }) => key === 'Escape' && finder.close());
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
        onChange={({ target }) => finder.type(target.value)}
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
          t('Only this chapter has been searched so far. The rest of the book is still loading.')}
        {isAsked &&
          restOfBook === 'failed' &&
          t('Only this chapter was searched. The rest of the book cannot be read now.')}
      </p>
    </div>
  );
}

interface FindBarProps extends Omit<FindSetting, 'frame'> {
  frame: FindSetting['frame'] | undefined;
  finder: Finder;
  address: Required<ReaderAddress>;
}

/** Finds words in what is being read, and lights those of the search hit that the address names. */
export function FindBar({ frame, finder, address: { find, near }, ...setting }: FindBarProps): ReactNode {
  const wanted = useStore(finder.finding);
  const { article } = setting;
  const isShelf = article?.document?.kind === 'shelf';
  useBrowserKey(frame, 'f', ({ typed }) => (typed ? finder.typeAhead(typed) : finder.open()));
  useCommands(() => [
    { label: t('Find'), icon: TextSearch, keys: controlKey('F'), run: () => finder.open() },
  ]);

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
    if (hit || (finder.finding.get()?.isHit && !isStepping.current)) finder.finding.set(hit);
  }, [finder, hit]);
  useEffect(() => void (article && (isStepping.current = false)), [article]);
  useEffect(() => void (isShelf && finder.close()), [finder, isShelf]);

  const onTurn = (path: string): void => {
    isStepping.current = true;
    setting.onTurn(path);
  };
  return (
    frame && wanted && <Bar {...setting} frame={frame} finder={finder} wanted={wanted} onTurn={onTurn} />
  );
}
