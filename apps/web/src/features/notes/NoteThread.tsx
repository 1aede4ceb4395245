import './thread.css';
import type { Entry } from '@postil/sync-client';
import { CornerDownRight, Ellipsis } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { authorName, isHiddenIn } from '../../data/notes/entries';
import type { Thread } from '../../data/notes/questions';
import { seenNotesOf, useSeenNotes } from '../../data/notes/seen-notes';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatFacts } from '../../i18n/format';
import { Button, IconButton } from '../../ui/Button';
import { Byline } from './Byline';
import { NoteActions } from './NoteActions';
import { NoteBody } from './NoteBody';
import { QuestionBar } from './QuestionBar';
import { ReplyBox } from './ReplyBox';
import { useMarkSeen } from './use-mark-seen';

/** A thread of thousands would stall the page at each change, so it shows its latest replies first. */
const REPLIES_SHOWN = { closed: 3, open: 30 };
/** Enough of a note to know it by, when Tab reaches its card. */
export const GIST_LENGTH = 200;

/** Shows what can be done with a note. Not `aria-expanded`: on such a button Orca gives up the arrow keys. */
export function OpenButton({
  entry,
  isOpen,
  onClick,
}: {
  entry: Entry;
  isOpen: boolean;
  onClick(): void;
}): ReactNode {
  const { layer, sidecar, annotation } = entry;
  return (
    <IconButton
      icon={Ellipsis}
      className="open-note"
      label={t('Open this note')}
      aria-description={formatFacts([
        authorName(layer, sidecar, layer.ownSidecar),
        annotation.note.slice(0, GIST_LENGTH),
      ])}
      aria-current={isOpen || undefined}
      onClick={onClick}
    />
  );
}

interface WrittenProps {
  entry: Entry;
  incoming?: boolean;
  editing: boolean;
  namesGroup?: boolean;
  opener?: ReactNode;
  onDone(): void;
}

/** One person's part in a thread. Its dot stays for as long as it shows, or nobody would have time to notice it. */
function Written({ entry, incoming, editing, namesGroup, opener, onDone }: WrittenProps): ReactNode {
  const [shownAt] = useState(seenNotesOf(useProfile()).clock);
  const isNew = useSeenNotes((seen) => seen.isUnread(entry, shownAt));
  return (
    <div ref={useMarkSeen(entry)} className="stack written" data-key={entry.key}>
      <Byline entry={entry} namesGroup={namesGroup}>
        {isNew && <span className="new-dot" role="img" aria-label={t('New')} title={t('New')} />}
        {opener}
      </Byline>
      <NoteBody entry={entry} incoming={incoming} editing={editing} onDone={onDone} />
    </div>
  );
}

/** Says what a reply answers when that note is not shown, and gives none of its words. */
function MissingParent({ entry: { layer, annotation } }: { entry: Entry }): ReactNode {
  if (!annotation.replyTo) return null;
  return (
    <p className="missing-parent">
      <CornerDownRight size={14} className="directional" aria-hidden />
      {isHiddenIn(layer, annotation.replyTo)
        ? t('Reply to a note that a moderator hid')
        : layer.entry(annotation.replyTo.sidecar, annotation.replyTo.id)?.annotation.deleted === false
          ? t('Reply to a note that you switched off')
          : t('Reply to a note that is no longer here')}
    </p>
  );
}

interface NoteThreadProps {
  thread: Thread & { incoming?: boolean };
  /** With its actions and the box for a reply. */
  isOpen: boolean;
  editing: boolean;
  onEditing(editing: boolean): void;
  namesGroup?: boolean;
  /** At the end of the first byline. */
  opener?: ReactNode;
  /** A reply that shows however early it is. */
  isSought?(reply: Entry): boolean;
  /** Under the first note. */
  children?: ReactNode;
}

/** A note with its replies, to stand in a `note-card` under its passage. */
export function NoteThread({
  thread,
  isOpen,
  editing,
  onEditing,
  namesGroup,
  opener,
  isSought,
  children,
}: NoteThreadProps): ReactNode {
  const { entry, replies, incoming } = thread;
  const [chosen, setChosen] = useState<{ key: string; editing?: boolean }>();
  const [earlier, setEarlier] = useState(0);
  const limit = REPLIES_SHOWN[isOpen ? 'open' : 'closed'] + earlier;
  const sought = new Set(
    replies.length > limit && isSought ? replies.filter(isSought).slice(-REPLIES_SHOWN.open) : [],
  );
  const shown = replies.filter(
    (reply, index) => index >= replies.length - limit || reply.key === chosen?.key || sought.has(reply),
  );

  return (
    <>
      <MissingParent entry={entry} />
      <Written {...{ entry, incoming, editing, namesGroup, opener }} onDone={() => onEditing(false)} />
      {entry.annotation.question && !editing && <QuestionBar thread={thread} isOpen={isOpen} />}
      {children}
      {isOpen && !editing && <NoteActions entry={entry} onEdit={() => onEditing(true)} />}
      {shown.length < replies.length && (
        <Button look="quiet" onClick={() => setEarlier(earlier + 2 * REPLIES_SHOWN.open)}>
          {t('Show earlier replies ({count, number})', { count: replies.length - shown.length })}
        </Button>
      )}
      {replies.length > 0 && (
        <ul className="replies" aria-label={t('Replies')}>
          {shown.map((reply) => {
            const { key } = reply;
            const isChosen = chosen?.key === key;
            return (
              <li key={key} className="stack">
                <Written
                  entry={reply}
                  editing={isChosen && !!chosen.editing}
                  opener={
                    isOpen && (
                      <OpenButton
                        entry={reply}
                        isOpen={isChosen}
                        onClick={() => setChosen(isChosen ? undefined : { key })}
                      />
                    )
                  }
                  onDone={() => setChosen({ key })}
                />
                {isOpen && isChosen && !chosen.editing && (
                  <NoteActions entry={reply} onEdit={() => setChosen({ key, editing: true })} />
                )}
              </li>
            );
          })}
        </ul>
      )}
      <ReplyBox root={entry} replies={replies} isOpen={isOpen && !editing} />
    </>
  );
}
