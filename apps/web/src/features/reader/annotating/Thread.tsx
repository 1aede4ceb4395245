import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { type ReactNode, useRef, useState } from 'react';
import { useReaderAddress } from '../../../data/addresses/reader-address';
import { addReply } from '../../../data/notes/actions';
import { useDraft } from '../../../data/session/drafts';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { announce } from '../../../ui/notify';
import { Byline, NoteActions, NoteBody } from '../../notes';

/** A thread of thousands would stall the page at each change, so it shows its latest replies first. */
const REPLIES_SHOWN = 30;

interface ThreadProps {
  root: Entry;
  replies: Entry[];
  open: boolean;
}

export function Thread({ root, replies, open }: ThreadProps): ReactNode {
  const profile = useProfile();
  const [editingKey, setEditingKey] = useState<string>();
  const [limit, setLimit] = useState(REPLIES_SHOWN);
  const { mark } = useReaderAddress();
  const [draft, setDraft] = useDraft(`reply/${root.key}`, {
    layer: root.layer.key,
    sidecar: root.sidecar,
    id: root.annotation.id,
    place: placeOf(root.annotation),
  });
  const shown = replies.filter(
    ({ key }, index) => index >= replies.length - limit || key === editingKey || key === mark,
  );
  const field = useRef<HTMLTextAreaElement>(null);
  // A half-written reply stays in sight when the reader taps elsewhere.
  const canReply =
    (open || draft !== '') && !root.layer.isPrivate && root.layer.canWrite(profile.workspace.ownSidecar);

  function send(): void {
    if (draft.trim() === '') return;
    addReply(profile, root, replies, draft.trim());
    setDraft('');
    announce(t('Reply added'));
    // The button is about to be disabled. After a tap, this would only raise the keyboard.
    if (document.activeElement?.matches(':focus-visible')) field.current?.focus();
  }

  return (
    <>
      {shown.length < replies.length && (
        <Button look="quiet" onClick={() => setLimit(limit + 2 * REPLIES_SHOWN)}>
          {t('Show earlier replies ({count, number})', { count: replies.length - shown.length })}
        </Button>
      )}
      {replies.length > 0 && (
        <ul className="replies" aria-label={t('Replies')}>
          {shown.map((reply) => (
            <li key={reply.key} className="stack">
              <Byline entry={reply} />
              <NoteBody
                entry={reply}
                editing={editingKey === reply.key}
                onDone={() => setEditingKey(undefined)}
              />
              {open && editingKey !== reply.key && (
                <NoteActions entry={reply} onEdit={() => setEditingKey(reply.key)} />
              )}
            </li>
          ))}
        </ul>
      )}
      {canReply && (
        <div className="reply-form">
          <textarea
            ref={field}
            className="input"
            dir="auto"
            rows={1}
            aria-label={t('Reply')}
            placeholder={t('Reply')}
            value={draft}
            onChange={(event) => setDraft(event.target.value)}
            onKeyDown={(event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && send()}
          />
          <Button disabled={draft.trim() === ''} onClick={send}>
            {t('Send')}
          </Button>
        </div>
      )}
    </>
  );
}
