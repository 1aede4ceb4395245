import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { type ReactNode, useRef } from 'react';
import { addReply } from '../../data/notes/actions';
import { replyDraftName, useDraft } from '../../data/session/drafts';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { announce } from '../../ui/notify';
import { Mentions } from './Mentions';

interface ReplyBoxProps {
  root: Entry;
  replies: Entry[];
  isOpen: boolean;
}

export function ReplyBox({ root, replies, isOpen }: ReplyBoxProps): ReactNode {
  const profile = useProfile();
  const { layer, sidecar, annotation } = root;
  const [draft, setDraft] = useDraft(replyDraftName(root.key), {
    layer: layer.key,
    sidecar,
    id: annotation.id,
    place: annotation.threadPlace ?? placeOf(annotation),
  });
  const field = useRef<HTMLTextAreaElement>(null);
  // A half-written reply stays in sight when the reader taps elsewhere.
  if ((!isOpen && draft === '') || layer.isPrivate || !layer.canWrite(layer.ownSidecar)) return null;

  function send(): void {
    if (draft.trim() === '') return;
    addReply(profile, root, annotation.replyTo ? [root, ...replies] : replies, draft.trim());
    setDraft('');
    announce(t('Reply added'));
    // The button is about to be disabled. After a tap, this would only raise the keyboard.
    if (document.activeElement?.matches(':focus-visible')) field.current?.focus();
  }

  return (
    <>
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
      <Mentions field={field} layer={layer} />
    </>
  );
}
