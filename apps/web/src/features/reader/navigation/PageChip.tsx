import { MessageSquareText } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { Link } from 'wouter';
import { t } from '../../../i18n';
import { formatNumber } from '../../../i18n/format';

export function NoteCount({ count }: { count: number }): ReactNode {
  if (count === 0) return null;
  return (
    <span
      className="notes-mark"
      role="img"
      aria-label={t('{count, plural, one {# note} other {# notes}}', { count })}
    >
      <MessageSquareText size={13} aria-hidden />
      {formatNumber(count)}
    </span>
  );
}

interface PageChipProps extends Pick<ComponentProps<'a'>, 'className'> {
  href: string;
  title: string;
  notes: number;
}

/** A link to a page, marked if the page is annotated. */
export function PageChip({ href, title, notes, className = '' }: PageChipProps): ReactNode {
  return (
    <Link href={href} className={`page-chip ${className}`} data-annotated={notes > 0 || undefined}>
      <bdi>{title}</bdi>
      <NoteCount count={notes} />
    </Link>
  );
}
