import { type LinkPreview, readPreview } from '@postil/reader-frame';
import { X } from 'lucide-react';
import { type CSSProperties, type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { followLink } from '../../../data/addresses/reader-address';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { t } from '../../../i18n';
import { useLoaded } from '../../../lib/use-loaded';
import { Button, IconButton } from '../../../ui/Button';
import type { AnnotatedPage } from '../use-annotated-page';
import { useFrameEvent } from '../use-frame';
import { useShortcuts } from '../use-shortcuts';
import { NoteCount } from './PageChip';
import { useNoteCounter } from './use-note-counter';

/** Long enough for the mouse to cross from the link to the card. */
const LINGER_MS = 250;
const ROOM_NEEDED_PX = 230;

function Summary({ archive, link }: { archive: OpenArchive; link: LinkPreview }): ReactNode {
  const { path, fragment } = link;
  const { value, error } = useLoaded(
    useCallback(async () => (await readPreview(archive, path, fragment)) ?? null, [archive, path, fragment]),
  );
  const page = { work: archive.summary.work, path: value?.path ?? path };
  const notesOn = useNoteCounter([page]);
  if (error) return <p className="muted">{t('This page is not on this device yet.')}</p>;
  if (value === null) return <p className="muted">{t('This page is not in the archive.')}</p>;
  if (!value) return <div className="loading-bar" />;
  return (
    <>
      <p className="preview-title" dir="auto">
        <strong lang={value.language || undefined}>{value.title}</strong>
        <NoteCount count={notesOn(page)} />
      </p>
      {value.summary && (
        <p dir="auto" lang={value.language || undefined}>
          {value.summary}
        </p>
      )}
    </>
  );
}

/** Shows where a link leads before it is followed. */
export function LinkPreviewCard({ page: { frame, archive } }: { page: AnnotatedPage }): ReactNode {
  const [link, setLink] = useState<LinkPreview>();
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  const card = useRef<HTMLDivElement>(null);
  const close = (): void => setLink(undefined);

  useFrameEvent(frame, 'onLinkPreview', (next) => {
    clearTimeout(timer.current);
    if (next) setLink(next);
    else
      timer.current = setTimeout(
        () => (link?.input !== 'touch' && card.current?.matches(':hover')) || close(),
        LINGER_MS,
      );
  });
  useFrameEvent(frame, 'onNavigate', close);
  useShortcuts(frame, link ? { escape: close } : {});
  useEffect(() => () => clearTimeout(timer.current), []);

  function follow({ path, fragment }: LinkPreview): void {
    close();
    followLink({ archive: archive.summary.name, path, fragment });
  }

  const isTouch = link?.input === 'touch';
  const isAbove = link && link.rect.top > ROOM_NEEDED_PX;
  // The live region is there before its text, or a screen reader would not read it.
  return (
    <div aria-live="polite">
      {link && (
        <div
          ref={card}
          className="link-preview"
          role="status"
          aria-label={t('Link preview')}
          data-side={isAbove ? 'above' : 'below'}
          style={
            {
              '--x': `${(link.rect.left + link.rect.right) / 2}px`,
              '--y': `${isAbove ? link.rect.top : link.rect.bottom}px`,
            } as CSSProperties
          }
          onPointerLeave={({ pointerType }) => pointerType === 'mouse' && close()}
        >
          <Summary archive={archive} link={link} />
          {isTouch && (
            <div className="row">
              <Button look="primary" className="grow" onClick={() => follow(link)}>
                {t('Open the page')}
              </Button>
              <IconButton icon={X} label={t('Close')} onClick={close} />
            </div>
          )}
        </div>
      )}
    </div>
  );
}
