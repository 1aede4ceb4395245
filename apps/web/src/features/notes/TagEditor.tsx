import type { Entry } from '@postil/sync-client';
import { X } from 'lucide-react';
import { type ReactNode, type Ref, useState } from 'react';
import { changeAnnotation } from '../../data/notes/actions';
import { finishTags, tagsIn, typeTags } from '../../data/notes/typing';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';

/** As with the note's text, each keystroke is stored: a tag is on the note while it is still in the field. */
export function TagEditor({ field, entry }: { field: Ref<HTMLInputElement>; entry: Entry }): ReactNode {
  const profile = useProfile();
  /** The tags that the note has only because they stand in the field. */
  const [inField, setInField] = useState<string[]>([]);
  const { tags } = entry.annotation;
  const others = tags.filter((tag) => !inField.includes(tag));

  function finish(input: HTMLInputElement): void {
    input.value = '';
    setInField([]);
    finishTags(profile, entry, inField);
  }

  return (
    <div className="row tag-editor">
      <input
        ref={field}
        className="input"
        dir="auto"
        aria-label={t('Add tags')}
        placeholder={t('Add tags')}
        maxLength={200}
        onChange={(event) => setInField(typeTags(entry, inField, tagsIn(event.currentTarget.value)))}
        onKeyDown={(event) =>
          ['Enter', 'Escape'].includes(event.key) &&
          !event.nativeEvent.isComposing &&
          finish(event.currentTarget)
        }
        onBlur={(event) => finish(event.currentTarget)}
      />
      {others.map((tag) => (
        <button
          key={tag}
          type="button"
          className="badge"
          aria-label={t('Remove the tag {tag}', { tag })}
          onClick={() => changeAnnotation(profile, entry, { tags: tags.filter((other) => other !== tag) })}
        >
          <bdi>#{tag}</bdi>
          <X size={12} aria-hidden />
        </button>
      ))}
    </div>
  );
}
