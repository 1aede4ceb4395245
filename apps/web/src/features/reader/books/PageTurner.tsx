import './books.css';
import type { Book } from '@postil/documents/core';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { useCommands } from '../../../ui/commands';
import type { Frame } from '../frame';
import { useShortcuts } from '../use-shortcuts';

interface PageTurnerProps {
  frame: Frame | undefined;
  book: Book;
  path: string;
  onTurn(path: string): void;
}

/** Previous and Next, under a page of a book. */
export function PageTurner({ frame, book, path, onTurn }: PageTurnerProps): ReactNode {
  const at = book.order.findIndex((page) => page.path === path);
  const isMirrored = book.isRightToLeft ?? document.dir === 'rtl';
  const turns = [
    { label: t('Previous'), keys: '[', icon: isMirrored ? ChevronRight : ChevronLeft, step: -1 },
    { label: t('Next'), keys: ']', icon: isMirrored ? ChevronLeft : ChevronRight, step: 1 },
  ].map(({ step, ...turn }) => {
    const page = at < 0 ? undefined : book.order[at + step];
    return { ...turn, page, run: () => page && onTurn(page.path) };
  });
  useShortcuts(frame, Object.fromEntries(turns.map(({ keys, run }) => [keys, run])));
  useCommands(() =>
    turns.flatMap(({ page, ...turn }) => (page ? { ...turn, label: `${turn.label}: ${page.title}` } : [])),
  );
  if (at < 0 || book.order.length < 2) return null;

  return (
    <nav className="page-turner" aria-label={t('Pages of the book')} dir={isMirrored ? 'rtl' : 'ltr'}>
      {turns.map(({ label, keys, icon, page, run }) => (
        <Button
          key={keys}
          look="quiet"
          icon={icon}
          title={`${label} (${keys})`}
          disabled={!page}
          onClick={run}
        >
          <span>{label}</span>
          <span className="one-line muted" dir="auto">
            {page?.title}
          </span>
        </Button>
      ))}
    </nav>
  );
}
