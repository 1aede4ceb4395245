import type { ReactNode } from 'react';
import { t } from '../../i18n';
import { formatNumber } from '../../i18n/format';

/** How many notes a row of the outline has. It stands beside the row's link, whose name stays its title. */
export function OutlineCount({ count }: { count: number }): ReactNode {
  if (count === 0) return null;
  const label = t('{count, plural, one {# note} other {# notes}}', { count });
  return (
    <span
      className="note-count"
      role="img"
      aria-label={label}
      title={label}
      data-count={formatNumber(count)}
    />
  );
}
