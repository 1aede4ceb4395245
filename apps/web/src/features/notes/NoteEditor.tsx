import type { Entry } from '@postil/sync-client';
import { type ReactNode, useEffect, useRef } from 'react';
import { changeAnnotation } from '../../data/notes/actions';
import { mayBeQuestion } from '../../data/notes/questions';
import { useNoteField } from '../../data/notes/typing';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Checkbox } from '../../ui/Field';
import { Swatches } from '../../ui/Swatches';
import { Mentions } from './Mentions';
import { TagEditor } from './TagEditor';

export function NoteEditor({ entry, onDone }: { entry: Entry; onDone(): void }): ReactNode {
  const profile = useProfile();
  const field = useRef<HTMLTextAreaElement>(null);
  const tagField = useRef<HTMLInputElement>(null);
  const { kind, color, question = false } = entry.annotation;
  useNoteField(field, entry);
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
        placeholder={question ? t('What do you want to ask?') : t('Write a note. You can use Markdown.')}
      />
      <Mentions field={field} layer={layer} />
      <TagEditor field={tagField} entry={entry} />
      {mayBeQuestion(entry) && (
        <Checkbox
          checked={question}
          onChange={() => changeAnnotation(profile, entry, { question: !question })}
        >
          {t('This is a question')}
        </Checkbox>
      )}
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
