import type { CSSProperties, ReactNode } from 'react';
import type { NoteGroup } from '../../../data/notes/note-groups';
import { waitingOn } from '../../../data/notes/questions';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { useStore } from '../../../lib/store';
import type { AnnotatedPage } from '../use-annotated-page';

/** Passages closer than this share of the page are one spot, so that each spot can be pressed. */
const NEAR = 0.05;
/** With this many people waiting, a spot is as large as it gets. */
const MANY = 12;
const QUOTE_LENGTH = 80;

/** The whole page from top to bottom, with a spot wherever questions are open. It grows with the people who wait. */
export function StuckStrip({ page, groups }: { page: AnnotatedPage; groups: NoteGroup[] }): ReactNode {
  const byHead = new Map(groups.map((group) => [group.head.markId, group]));
  const spots: { depth: number; groups: NoteGroup[] }[] = [];
  for (const [markId, depth] of useStore(page.frame.marginView)?.depths ?? []) {
    const [group, last] = [byHead.get(markId), spots.at(-1)];
    if (!group) continue;
    if (last && depth - last.depth < NEAR) last.groups.push(group);
    else spots.push({ depth, groups: [group] });
  }
  if (spots.length === 0) return null;
  return (
    <nav className="stuck-strip" aria-label={t('Where people are stuck')}>
      <span aria-hidden title={t('Where people are stuck')}>
        ?
      </span>
      {spots.map(({ depth, groups }) => {
        const { markId, place } = groups[0]!.head;
        const count = new Set(groups.flatMap(({ notes }) => notes.flatMap(waitingOn))).size;
        const label = formatFacts([
          t('{count, plural, one {# person waits for an answer} other {# people wait for an answer}}', {
            count,
          }),
          place.quote?.exact.slice(0, QUOTE_LENGTH),
        ]);
        return (
          <button
            key={markId}
            type="button"
            aria-label={label}
            title={label}
            style={{ '--depth': depth, '--weight': Math.min(1, count / MANY) } as CSSProperties}
            onClick={() => {
              page.frame.view.scrollTo({ markId });
              page.setFocus({ markId, tapped: groups.map(({ head }) => head.markId) });
            }}
          />
        );
      })}
    </nav>
  );
}
