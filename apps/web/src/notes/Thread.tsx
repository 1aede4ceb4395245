import type { Entry } from '@postil/sync-client';
import { type ReactNode, useRef, useState } from 'react';
import { t } from '../i18n';
import { useProfile } from '../session/profile';
import { announce } from '../ui/Announcer';
import { Button } from '../ui/Button';
import { addReply } from './actions';
import { Byline } from './Byline';
import { NoteActions } from './NoteActions';
import { NoteBody } from './NoteBody';

interface ThreadProps {
  root: Entry;
  replies: Entry[];
  open: boolean;
}

export function Thread({ root, replies, open }: ThreadProps): ReactNode {
  const profile = useProfile();
  const [editingKey, setEditingKey] = useState<string>();
  const [draft, setDraft] = useState('');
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
      {replies.length > 0 && (
        <ul className="replies" aria-label={t('Replies')}>
          {replies.map((reply) => (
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
