import type { Entry } from '@postil/sync-client';
import { type ReactNode, useEffect, useRef } from 'react';
import { t } from '../../i18n';
import { useProfile } from '../../data/session/profile';
import { Button } from '../../ui/Button';
import { Swatches } from '../../ui/Swatches';
import { changeAnnotation } from '../../data/notes/actions';
import { bindTextarea } from './bind-textarea';
import { TagEditor } from './TagEditor';

/** There is no Save: each keystroke is stored, and merges with whoever else is typing. */
export function NoteEditor({ entry, onDone }: { entry: Entry; onDone(): void }): ReactNode {
  const profile = useProfile();
  const field = useRef<HTMLTextAreaElement>(null);
  const tagField = useRef<HTMLInputElement>(null);
  const { id, kind, color } = entry.annotation;
  const sidecar = entry.layer.sidecar(entry.sidecar);

  useEffect(() => {
    const text = sidecar.noteText(id);
    const textarea = field.current;
    if (!text || !textarea) return;
    const unbind = bindTextarea(textarea, text);
    let typed = false;
    textarea.addEventListener('input', () => (typed = true), { once: true });
    textarea.focus();
    return () => {
      unbind();
      // Dated once, not at each keystroke.
      if (typed) sidecar.change(id, {});
    };
  }, [sidecar, id]);
  const { layer, key } = entry;
  useEffect(() => () => layer.setTyping(key, false), [layer, key]);

  return (
    <div
      className="stack note-editor"
      onInputCapture={() => layer.setTyping(key, true)}
      onKeyDown={(event) =>
        (event.key === 'Escape' || (event.key === 'Enter' && (event.ctrlKey || event.metaKey))) && onDone()
      }
    >
      <textarea
        ref={field}
        className="input"
        dir="auto"
        rows={3}
        aria-label={t('Note')}
        placeholder={t('Write a note. Markdown works.')}
      />
      <TagEditor field={tagField} entry={entry} />
      <div
        className="row"
        // Leaving the tag field adds its tags, which would move these buttons from under a pointer that is still down.
        onMouseDown={(event) => event.preventDefault()}
        onClickCapture={() => tagField.current?.blur()}
      >
        {kind !== 'reply' && kind !== 'drawing' && (
          <Swatches
            labelFor={(name) => t('Colour {color}', { color: name })}
            value={color}
            onPick={(picked) => changeAnnotation(profile, entry, { color: picked })}
          />
        )}
        <span className="grow" />
        <Button look="primary" onClick={onDone}>
          {t('Done')}
        </Button>
      </div>
    </div>
  );
}
