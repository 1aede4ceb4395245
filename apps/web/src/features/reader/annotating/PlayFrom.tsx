import { clockTime } from '@postil/documents/core';
import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PageNote } from '../../../data/notes/page-notes';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { type AnnotatedPage, momentOf } from '../use-annotated-page';

/** Nothing, unless the note is on a moment of the page's video. */
export function PlayFrom({ page, note }: { page: AnnotatedPage; note: PageNote }): ReactNode {
  const time = momentOf(page, note);
  if (!time) return null;
  const clock = clockTime(time.start);
  const label = t('Play from {time}', { time: clock });
  return (
    <Button
      look="quiet"
      className="play-from"
      icon={Play}
      aria-label={label}
      title={label}
      onClick={() => page.player?.playFrom(time.start)}
    >
      {/* With no quote, the card's heading is the time already. */}
      {note.place.quote && clock}
    </Button>
  );
}
